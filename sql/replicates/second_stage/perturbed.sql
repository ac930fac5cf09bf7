-- One row per person of a subsampled PSU.
-- The series adds f1 (1 - f2) m / (m - 1) sum_u (z_u - mean z)^2 for its m units.
-- A lone unit adds nothing under `certainty`, is compared with the other lone ones under `collapse`, and else with 0.
-- inputs: fi_second_units
with pooled as (
    select
        *,
        if(units > 1, psu, {{ "0" if replicates.lonely == "collapse" else "-psu" }}) as pool,
        count(distinct unit) over (partition by pool) as m
    from fi_second_units
    where f1 * (1 - f2) > 0 and (units > 1 or {{ (replicates.lonely != "certainty") | literal }})
)

select person, unit, if(m > 1, pool, null) as centred_in, sqrt(f1 * (1 - f2) * m / greatest(m - 1, 1)) as amplitude
from pooled
