-- One row per replicate of the design.
select
    replicate as replicate,
    coefficient as coefficient,
    stratum as stratum,
    deletes as deletes
from fi_replicates
order by replicate
