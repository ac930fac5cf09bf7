-- One row per plan and domain: everyone, each value of the first by column, each pair of the first two, and so on.
-- inputs: fi_cells
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
with rolled as (
    select
        cells.plan,
        depths.depth,
{% for n in batch.depths %}
        if(depths.depth >= {{ n }}, cells.by_{{ n }}, null) as by_{{ n }},
{% endfor %}
        round(sum(cells.n))::bigint as n,
        round(sum(cells.n_missing))::bigint as n_missing,
{% for moment in ["weight", "y", "x", "yy", "xy", "xx"] %}
        sum(cells.{{ moment }}) as {{ moment }},
{% endfor %}
        bool_and(cells.finite) as finite
    from fi_cells as cells
    cross join range({{ batch.depths | length + 1 }}) as depths (depth)
    where depths.depth <= {{ d.of_plan(batch, "depth") }}
    group by all
)

select
    *,
    row_number() over (
        order by plan, depth{% for n in batch.depths %}, {{ v.natural_order("by_" ~ n) }}{% endfor %}

    )::integer as domain,
    ([{{ d.by(batch) }}null::varchar])[:depth] as by_values,
    if(depth = 0, 'all', concat_ws(
        ', ',
{% for n in batch.depths %}
        if(depth >= {{ n }}, {{ d.of_plan(batch, "by") }}[{{ n }}] || '=' || {{ d.label("by_" ~ n) }}, null),
{% endfor %}
        null
    )) as label
from rolled
