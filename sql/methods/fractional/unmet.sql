-- One row per item: how its quadratics came out, and the share of the sum of squares owed that b does not supply.
-- inputs: fi_adjustments, fi_items
{% import "macros/quadratic.sql" as quadratic %}
select
    items.name as item,
    sum((solved.outcome = 'vertex')::integer)::bigint as without_root,
    sum((solved.outcome = 'no steps')::integer)::bigint as without_steps,
    sum(solved.owed) as owed,
    sum({{ quadratic.unmet("solved") }}) / nullif(sum(solved.owed), 0) as unmet_share
from fi_adjustments as solved
inner join fi_items as items on solved.item = items.item
group by items.name
