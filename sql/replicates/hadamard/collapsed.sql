-- One row per PSU that is not self-representing: its place in a pair or triplet (Fay and Train 1995, section 2.1).
-- Strata with one PSU are paired in sort order; if their number is odd, the last three form a triplet.
-- A pair takes one Hadamard row and a triplet two. Row 0, all ones, is left out.
-- inputs: fi_psus
with psus as (
    select
        stratum,
        unit,
        stratum_size = 1 as alone,
        dense_rank() over (partition by alone order by stratum) - 1 as place,
        count(*) over (partition by alone) as peers
    from fi_psus
    where not self_representing
),

grouped as (
    select *, if(alone, least(place // 2, peers // 2 - 1), place) as collapsed from psus
),

members as (
    select
        *,
        row_number() over (partition by alone, collapsed order by stratum, unit) as member,
        count(*) over (partition by alone, collapsed) as members
    from grouped
)

select
    stratum,
    unit,
    member,
    members,
    sum((member > 1)::integer) over (order by alone, collapsed) - members + 2 as first_row
from members
