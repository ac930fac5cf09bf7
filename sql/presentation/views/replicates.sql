-- One row per replicate of the design.
-- inputs: fi_replicates
select
    replicate as replicate,
    coefficient as coefficient,
    stratum as stratum,
    deletes as deletes
from fi_replicates
order by replicate
