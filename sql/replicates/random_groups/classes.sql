-- One row per random group.
-- inputs: fi_psus
select
    stratum,
    unit,
    unit as factor_class,
    false as corrected,
    null::integer as deleted_in
from fi_psus
