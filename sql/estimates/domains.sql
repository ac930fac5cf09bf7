-- One row per domain: everyone, each value of the first by column, each pair of the first two, and so on.
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
with rolled as (
    select
        depths.depth,
{% for name in plan.by %}
        if(depths.depth >= {{ loop.index }}, cells.by_{{ loop.index }}, null) as by_{{ loop.index }},
{% endfor %}
        round(sum(cells.n))::bigint as n,
        round(sum(cells.n_missing))::bigint as n_missing,
{% for moment in ["weight", "y", "x", "yy", "xy", "xx"] %}
        sum(cells.{{ moment }}) as {{ moment }}{{ "," if not loop.last }}
{% endfor %}
    from fi_cells as cells
    cross join range({{ plan.by | length + 1 }}) as depths (depth)
    group by all
)

select
    *,
    row_number() over (order by depth{% for name in plan.by %}, {{ v.natural_order("by_" ~ loop.index) }}{% endfor %})::integer
        as domain,
    ([{{ d.by(plan) }}null::varchar])[:depth] as by_values,
    if(depth = 0, 'all', concat_ws(
        ', ',
{% for name in plan.by %}
        if(depth >= {{ loop.index }}, {{ (name ~ "=") | literal }} || {{ d.label("by_" ~ loop.index) }}, null),
{% endfor %}
        null
    )) as label
from rolled
