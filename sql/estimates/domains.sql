-- One row per plan and domain: everyone, each value of the first by column, each pair of the first two, and so on.
-- Domains are in the order of their labels, where they have them.
-- inputs: fi_cells, fi_labels
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
with rolled as (
    select
        cells.plan,
        depths.depth,
{% for n in batch.depths %}
        if(depths.depth >= {{ n }}, cells.by_{{ n }}, null) as by_{{ n }},
{% endfor %}
        round(sum(cells.n))::bigint as n,
        round(sum(cells.n_missing))::bigint as n_missing,
{% for moment in ["weight", "y", "x", "yy", "xy", "xx", "unbounded"] %}
        sum(cells.{{ moment }}) as {{ moment }},
{% endfor %}
        bool_and(cells.finite) as finite
    from fi_cells as cells
    cross join range({{ batch.depths | length + 1 }}) as depths (depth)
    where depths.depth <= {{ d.of_plan(batch, "depth") }}
    group by all
),

labelled as (
    select
{% for n in batch.depths %}
        {{ d.of_plan(batch, "by") }}[{{ n }}] || '=' || {{ d.label("by_" ~ n) }} as code_{{ n }},
        l{{ n }}.label as label_{{ n }},
        l{{ n }}.place as place_{{ n }},
{% endfor %}
        rolled.*
    from rolled
{% for n in batch.depths %}
    left join fi_labels as l{{ n }}
        on
            lower(l{{ n }}.column_name) = lower({{ d.of_plan(batch, "by") }}[{{ n }}])
            and l{{ n }}.code_key = {{ v.key("by_" ~ n) }}
{% endfor %}
)

select
    *,
    row_number() over (
        order by
            plan,
            depth
{% for n in batch.depths %}
            , place_{{ n }}, {{ v.natural_order("by_" ~ n) }}
{% endfor %}
    )::integer as domain,
    ([{{ d.by(batch) }}null::varchar])[:depth] as by_values,
    if(depth = 0, 'all', array_to_string(([{{ wide.each("code_{k}", batch.depths) }}]::varchar[])[:depth], ', '))
        as domain_name,
    nullif(
        array_to_string(([{{ wide.each("coalesce(label_{k}, code_{k})", batch.depths) }}]::varchar[])[:depth], ', '), ''
    )
        as domain_label
from labelled
