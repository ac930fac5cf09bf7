-- One row per family or household whose income differs when all its members take their second donors at once.
-- The gap is TINC_b - TINC_a of Kim, Fuller and Bell's equation (19). One recipient stands for the group.
select
    {{ scheme | literal }} as scheme,
    min(recipient) as recipient,
    0 as item,
    2 as rank,
    arg_min(fi_swaps.family, fi_swaps.recipient) as family,
    min(unit) as unit,
    0 as gap_before,
    round(sum(fi_swaps.gap), 6) as gap
from fi_swaps
where fi_swaps.scheme = 'swap'
group by fi_swaps.{{ scheme }}
having round(sum(fi_swaps.gap), 6) <> 0
