-- One row per item: how its quadratics came out, and the share of the sum of squares owed that b does not supply.
with adjustments as (
    select *, if(outcome = 'root', 0, owed - quadratic * b * b - linear * b) as unmet from fi_adjustments
)

select
    items.name as item,
    count(*) as adjustments,
    count(*) filter (where adjustments.outcome = 'vertex') as without_root,
    count(*) filter (where adjustments.outcome = 'no steps') as without_steps,
    sum(adjustments.owed) as owed,
    sum(adjustments.unmet) as unmet,
    sum(abs(adjustments.unmet)) / nullif(sum(abs(adjustments.owed)), 0) as unmet_share,
    min(adjustments.b) as smallest_b,
    max(adjustments.b) as largest_b
from adjustments
inner join fi_items as items on adjustments.item = items.item
group by items.item, items.name
order by items.item
