-- One row per stratum and group. Stratum h has replicates 2h - 1 and 2h, which delete its first and second group.
-- inputs: fi_psus
with kept as (
    select *, {{ "stratum_size > 1" if replicates.lonely == "certainty" else "true" }} as varies
    from fi_psus
)

select
    stratum,
    unit,
    true as corrected,
    row_number() over (order by stratum, unit) as factor_class,
    if(varies, dense_rank() over (partition by varies order by stratum), null) as pair,
    2 * (pair - 1) + row_number() over (partition by stratum order by unit) as deleted_in
from kept
