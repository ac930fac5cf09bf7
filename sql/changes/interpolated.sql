-- One row per family or household and replicate: 1 - alpha_t(k) of Kim, Fuller and Bell's equation (19), which is
-- the replicate's change in income as a share of the way from TINC_a to TINC_b. Equation (20) moves an indicator by it.
select
    changes.method,
    joint.scheme,
    joint.recipient,
    joint.item,
    joint.rank,
    changes.replicate,
    changes.donor,
    sum(changes.amount * swaps.gap / joint.gap) as amount
from fi_changes as changes
inner join fi_swaps as swaps using (scheme, recipient, item, rank)
inner join fi_swaps as joint on swaps.{{ scheme }} = joint.{{ scheme }} and joint.scheme = {{ scheme | literal }}
where changes.method = 'fractional' and changes.scheme = 'swap'
group by all
