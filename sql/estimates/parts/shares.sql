-- One row per method, domain, level and replicate: the weight y of the level, and x of all levels.
{% import "macros/domains.sql" as d %}
with rolled as (
{{ d.rolled_up(plan, "fi_sums") }}
),

numerators as (
    select method, domain, level, replicate, sum(total) as y from rolled group by all
),

denominators as (
    select method, domain, replicate, sum(y) as x from numerators group by all
)

select method, domain, level, replicate, coalesce(numerators.y, 0) as y, denominators.x
from denominators
cross join fi_levels
left join numerators using (method, domain, level, replicate)
