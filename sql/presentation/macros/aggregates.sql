-- Standard errors as ordinary aggregates over the view `survey`, for any client from DuckDB 1.1 on.
-- An outer macro collects each group's totals, and the rows that move them, as a list. An inner one unfolds that list.
-- Inner names all start with fi_, so that they cannot capture a column that the caller passes in.
-- No inner macro may have a window or a join: DuckDB would copy the whole list to each of its rows. So where a row
-- needs an aggregate of all, the rows are listed beside it and unfolded again.
{% import "macros/distribution.sql" as f %}
{% import "macros/variance.sql" as v %}

{# A group's totals of y and x in each replicate of the design, and then its rows that have moves. #}
{% macro collected(y, x, design, here="true") -%}
{% set counts = y ~ " is not null and " ~ x ~ " is not null" ~ (" and " ~ here if here != "true" else "") %}
{
    'n': coalesce(sum(case when {{ counts }} then {{ design }}['n'] end), 0),
    'sampled': coalesce(sum(case when {{ here }} then {{ design }}['n'] end), 0),
    'y0': coalesce(sum(case when {{ counts }} then {{ y }} end * {{ design }}['w0']), 0),
    'x0': coalesce(sum(case when {{ counts }} then {{ x }} end * {{ design }}['w0']), 0),
    'parts': list_concat(
        [
{% for c in [0.0] + ([] if is_listed else coefficients) %}
    {% set w = design ~ "['w" ~ loop.index0 ~ "']" %}
            {
                'moves': [{'k': {{ loop.index0 }}, 'c': {{ c | literal }}, 'w': 1::double}], 'fixed': true,
                'y': coalesce(sum(case when {{ counts }} then {{ y }} end * {{ w }}), 0),
                'x': coalesce(sum(case when {{ counts }} then {{ x }} end * {{ w }}), 0)
            }{{ "," if not loop.last }}
{% endfor %}
        ],
{% if is_listed %}
        list({'moves': {{ design }}['replicates'], 'fixed': true, 'y': {{ y }}, 'x': {{ x }}::double})
            filter (where {{ counts }})
{% else %}
        list({
            'moves': {{ design }}['moves'], 'fixed': false,
            'y': {{ y }} * {{ design }}['sign'], 'x': {{ x }} * {{ design }}['sign']
        }) filter (where {{ counts }} and {{ design }}['moves'] is not null)
{% endif %}
    )
}
{%- endmacro %}

{# A statistic's formula of two totals. #}
{% macro theta(formula, y, x) -%}
{{ v.finite(formula.replace("y", y).replace("x", x)) }}
{%- endmacro %}

{# From one row with `fi_all`, as collected, and `fi_kept`: the same with the estimate and the two variances. #}
{% macro variances(formula, source) -%}
{% set count = layout.design_count %}
select
    max(fi_n) as fi_n,
    any_value(fi_kept) as fi_kept,
    max(fi_point) as fi_estimate,
    count(*) - count(fi_at.own) as fi_undefined,
{% for which in ["own", "naive"] %}
    {% set centre = v.centre("fi_" ~ which ~ "_mean", "fi_point", "fi_at.k", replicates, count) %}
    {{ v.variance("fi_at.c", v.denoised("fi_at." ~ which ~ " - " ~ centre, "fi_point")) }}
        as fi_{{ which }}_variance{{ "," if loop.first }}
{% endfor %}
from (
    select fi_at, fi_n, fi_point, fi_own_mean, fi_naive_mean, fi_at.kept as fi_kept
    from (
        select unnest(fi_replicates) as fi_at, fi_n, fi_point, fi_own_mean, fi_naive_mean
        from (
            select
                list({'k': fi_k, 'c': fi_c, 'own': fi_own, 'naive': fi_naive, 'kept': fi_kept}) as fi_replicates,
                max(fi_n) as fi_n,
                max(fi_point) as fi_point,
                {{ v.mean("fi_own", "fi_k", count) }} as fi_own_mean,
                {{ v.mean("fi_naive", "fi_k", count) }} as fi_naive_mean
            from ({{ thetas(formula, source) }}) as fi_thetas
        ) as fi_means
    ) as fi_unfolded
) as fi_deviations
{%- endmacro %}

{# One row per replicate: the statistic with the values held fixed, and with the method's moves. #}
{% macro thetas(formula, source) -%}
select
    fi_k, fi_c, fi_n, fi_kept,
    {{ theta(formula, "fi_y0", "fi_x0") }} as fi_point,
    {{ theta(formula, "fi_y", "fi_x") }} as fi_naive,
    {{ theta(
        formula, "(coalesce(fi_y, fi_y0) + fi_dy)", "(" ~ v.denoised("coalesce(fi_x, fi_x0) + fi_dx", "fi_x0") ~ ")"
    ) }} as fi_own
from (
    select
        fi_move.k as fi_k,
        max(fi_move.c) as fi_c,
{% for total in "yx" %}
        sum(case when fi_fixed then fi_move.w * fi_row_{{ total }} end) as fi_{{ total }},
        sum(case when fi_fixed then 0 else fi_move.w * fi_row_{{ total }} end) as fi_d{{ total }},
        max(fi_{{ total }}0) as fi_{{ total }}0,
{% endfor %}
        max(fi_n) as fi_n,
        any_value(fi_kept) as fi_kept
    from (
        select
            unnest(fi_part.moves) as fi_move, fi_part.fixed as fi_fixed, fi_part.y as fi_row_y, fi_part.x as fi_row_x,
            fi_n, fi_y0, fi_x0, fi_kept
        from (
            select unnest(fi_parts) as fi_part, unnest([fi_kept]) as fi_kept, fi_n, fi_y0, fi_x0
            from (
                select fi_all.parts as fi_parts, fi_all.n as fi_n, fi_all.y0 as fi_y0, fi_all.x0 as fi_x0, fi_kept
                from ({{ source }}) as fi_one
            ) as fi_opened
        ) as fi_rows
    ) as fi_moves
    group by fi_move.k
) as fi_totals
{%- endmacro %}

{% macro figure(estimate, variance, naive_variance) -%}
{
    'estimate': {{ estimate }},
    'se': case when {{ estimate }} is not null then fi_root({{ variance }}) end,
    'moe': case when {{ estimate }} is not null then 1.645 * fi_root({{ variance }}) end,
    'naive_se': case when {{ estimate }} is not null then fi_root({{ naive_variance }}) end,
    'n': round(fi_n)::bigint,
    'note': case
        when {{ estimate }} is null then 'No sample person here has a value, or the denominator is zero.'
        when fi_own_variance < 0 then 'The variance estimate is negative, so there is no standard error.'
        when fi_undefined > 0
            then 'Some replicates have no estimate and are left out, so the standard error is too small.'
        when fi_n < 10 then 'Under ten sample persons.'
    end
}
{%- endmacro %}

{% set signatures = {"total": "y", "mean": "y", "ratio": "y, x", "quantile": "y, p"} %}
{% if unserved %}
    {% for name, arguments in signatures.items() if "survey_" ~ name not in taken %}
create or replace macro survey_{{ name }}({{ arguments }}, design) as
case when count(design) >= 0 then error({{ unserved | literal }})
    else null::struct(estimate double, se double, moe double, naive_se double, n bigint, note varchar) end;
    {% endfor %}
{% else %}
    {% for name in ["total", "ratio"] %}
create or replace macro fi_{{ name }}_of(fi_collected) as (
    select {{ figure("case when fi_n > 0 or fi_kept = 0 then fi_estimate end",
        "fi_own_variance", "fi_naive_variance") }}
    from (
        {{ variances(formulas[name],
            "select fi_all, fi_all.sampled as fi_kept from (select fi_collected as fi_all) as fi_0") }}
    ) as fi_variances
);
    {% endfor %}

-- Woodruff's method: the share below the quantile has the variance V, and se = (Q(p + 2 sqrt V) - Q(p - 2 sqrt V)) / 4.
{% set shares %}
{# One row per amount, with the share at or below it. The running sum goes by blocks of 256 amounts. #}
select
    fi_at.amount as fi_amount, fi_at.weight as fi_weight, fi_at.designs as fi_designs, fi_p,
    (fi_before + list_sum(fi_weights[1:fi_place])) / fi_whole + 1e-12 as fi_share
from (
    select
        unnest(fi_block.amounts) as fi_at, unnest(range(1, 1 + len(fi_block.amounts))) as fi_place,
        fi_block.weights as fi_weights, coalesce(list_sum(fi_sums[1:fi_number - 1]), 0) as fi_before, fi_whole, fi_p
    from (
        select unnest(fi_blocks) as fi_block, unnest(range(1, 1 + len(fi_sums))) as fi_number, fi_sums, fi_whole, fi_p
        from (
            select
                list({'amounts': fi_amounts, 'weights': fi_weights} order by fi_number) as fi_blocks,
                list(fi_sum order by fi_number) as fi_sums, sum(fi_sum) as fi_whole, max(fi_p) as fi_p
            from (
                select
                    fi_place // 256 as fi_number, list(fi_at order by fi_place) as fi_amounts,
                    list(fi_at.weight order by fi_place) as fi_weights, sum(fi_at.weight) as fi_sum, max(fi_p) as fi_p
                from (
                    select unnest(fi_sorted) as fi_at, unnest(range(len(fi_sorted))) as fi_place, fi_p
                    from (
                        select
                            list({'amount': fi_y, 'weight': fi_weight, 'designs': fi_designs} order by fi_y)
                                as fi_sorted,
                            max(fi_p) as fi_p
                        from (
                            select
                                fi_row.y as fi_y, coalesce(sum(fi_row.design['w0']), 0) as fi_weight,
                                list(fi_row.design) as fi_designs, max(fi_p) as fi_p
                            from (select unnest(fi_listed) as fi_row, fi_probability as fi_p) as fi_given
                            group by fi_row.y
                        ) as fi_grouped
                    ) as fi_ordered
                ) as fi_placed
                group by fi_place // 256
            ) as fi_blocked
        ) as fi_summed
    ) as fi_numbered
) as fi_running
{% endset %}
{% set below %}
select {{ collected("fi_is_below::double", "1", "fi_design") }} as fi_all, any_value(fi_kept) as fi_kept
from (
    select unnest(fi_at.designs) as fi_design, fi_at.amount < fi_quantile as fi_is_below, unnest([fi_kept]) as fi_kept
    from (
        select
            unnest(fi_amounts) as fi_at, fi_quantile,
            unnest([{'p': fi_p, 'quantile': fi_quantile, 'points': fi_points}]) as fi_kept
        from (
            select
                list({'amount': fi_amount, 'designs': fi_designs}) as fi_amounts, max(fi_p) as fi_p,
                list({'amount': fi_amount, 'share': fi_share}) filter (where fi_weight <> 0) as fi_points,
                {{ f.reaching("fi_p", "case when fi_weight <> 0 then fi_amount end", "fi_share") }} as fi_quantile
            from ({{ shares }}) as fi_shares
        ) as fi_found
    ) as fi_compared
) as fi_marked
{% endset %}
{% macro spread(variance) -%}
{{ f.woodruff("fi_p", "fi_root(" ~ variance ~ ")", "fi_at.amount", "fi_at.share") }}
{%- endmacro %}
create or replace macro fi_quantile_of(fi_listed, fi_probability) as (
    select {{ figure("fi_quantile", "fi_own", "fi_naive") }}
    from (
        select
            max(fi_quantile) as fi_quantile, coalesce(max(fi_n), 0) as fi_n, max(fi_undefined) as fi_undefined,
            max(fi_own_variance) as fi_own_variance, {{ spread("fi_own_variance") }} as fi_own,
            {{ spread("fi_naive_variance") }} as fi_naive
        from (
            select
                unnest(fi_kept.points) as fi_at, fi_kept.p as fi_p, fi_kept.quantile as fi_quantile, fi_n, fi_undefined,
                fi_own_variance, fi_naive_variance
            from ({{ variances(formulas.quantile, below) }}) as fi_variances
        ) as fi_points
    ) as fi_ends
);

{# A statistic in one file. #}
{% macro figured(name, here) -%}
    {% if name == "quantile" %}
fi_quantile_of(
    list({'y': (y)::double, 'design': design}) filter (where y is not null and {{ here }}),
    case when p > 0 and p < 1 then p::double else error('p must be above 0 and below 1') end
)
    {% else %}
fi_{{ "total" if name == "total" else "ratio" }}_of(
    {{ collected("(y)::double", "(x)::double" if name == "ratio" else "1", "design", here) }}
)
    {% endif %}
{%- endmacro %}

    {% if layout.implicates %}
        {% set m, replicated = layout.implicates.count, layout.implicates.replicated %}
create or replace macro fi_pooled(fi_files) as (
    select {{ figure("fi_estimate", "fi_own_variance", "fi_within") }}
    from (
        select
            case when count(fi_at.estimate) = {{ m }} then avg(fi_at.estimate) end as fi_estimate,
            {{ v.within("fi_at.se ** 2", "fi_number <= %d" % replicated) }} as fi_within,
            fi_within + {{ v.between("fi_at.estimate", m) if methods[1:] else 0 }} as fi_own_variance,
            avg(fi_at.n) as fi_n,
            count(case when fi_number <= {{ replicated }} and fi_at.note like 'Some replicates%' then 1 end)
                as fi_undefined
        from (select unnest(fi_files) as fi_at, unnest(range(1, {{ m + 1 }})) as fi_number) as fi_each
    ) as fi_combined
);
    {% endif %}

    {% for name, arguments in signatures.items() if "survey_" ~ name not in taken %}
create or replace macro survey_{{ name }}({{ arguments }}, design) as
        {% if layout.implicates %}
fi_pooled([
            {% for file in range(1, m + 1) %}
    {{ figured(name, "design['file'] = %d" % file) }}{{ "," if not loop.last }}
            {% endfor %}
]);
        {% else %}
{{ figured(name, "true") }};
        {% endif %}
    {% endfor %}
{% endif %}
