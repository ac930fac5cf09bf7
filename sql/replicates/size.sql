-- One row: how many sampling units and strata there are.
-- inputs: fi_psus
select
    count(*) as units,
    count(distinct stratum) as strata
from fi_psus
