-- One row per swap and replicate in which its donor's fraction moves. `amount` is f(k) - f = b * step.
-- Where replicates delete no group, the amount applies in all of them, times u(k) of the first `donor`.
select
    'fractional' as method,
    'swap' as scheme,
    steps.recipient,
    steps.item,
    steps.rank,
    steps.replicate,
    if(steps.replicate is null, steps.adjustment, null) as donor,
    adjustments.b * steps.step as amount
from fi_fraction_steps as steps
semi join fi_swaps as swaps on steps.recipient = swaps.recipient and steps.item = swaps.item and steps.rank = swaps.rank
inner join fi_adjustments as adjustments on steps.item = adjustments.item and steps.adjustment = adjustments.adjustment
where adjustments.b <> 0
