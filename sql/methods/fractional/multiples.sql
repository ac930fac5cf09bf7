-- One row per swap and replicate in which its donor's fraction moves: f(k) - f = b * step.
-- Where replicates delete no group there is one row for them all, to be multiplied by u(k) of the first donor.
-- inputs: fi_fraction_steps, fi_switches, fi_adjustments
{% import "macros/status.sql" as s %}
select
    'fractional' as method,
    swaps.switch,
    steps.replicate,
    if(steps.replicate is null, steps.adjustment, null) as lender,
    solved.b * steps.step as multiple
from fi_fraction_steps as steps
inner join fi_switches as swaps
    on steps.recipient = swaps.person and steps.item = swaps.item and steps.donor = swaps.source
inner join fi_adjustments as solved on steps.item = solved.item and steps.adjustment = solved.adjustment
where swaps.scheme = 'swap' and not swaps.earlier and solved.b <> 0 and steps.item in {{ s.numbers(items) }}
