-- One row per replicate of the design.
-- inputs: fi_replicates
select
    replicate as replicate,
    coefficient as coefficient,
    stratum as stratum,
    deletes as deletes,
    coalesce(series, 'design') as series
from fi_replicates
where series is distinct from 'held_nonresponse'
order by replicate
