-- One row per sampling unit (a PSU, or a jackknife group), with the size of its stratum.
-- inputs: fi_units
select
    stratum,
    unit,
    self_representing,
    min(position) as position,
    min(sampling_fraction) as sampling_fraction,
    count(*) over (partition by stratum) as stratum_size
from fi_units
group by stratum, unit, self_representing
