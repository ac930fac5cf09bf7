-- One row per PSU, with its variance stratum and the replicate that deletes it.
-- Under `collapse`, a stratum with one PSU joins the next larger stratum in sort order, or else the one before.
-- inputs: fi_psus
with larger as (
    select *, if(stratum_size > 1, stratum, null) as larger_stratum from fi_psus
),

placed as (
    select
        *,
{% if replicates.lonely == "collapse" %}
        coalesce(
            min(larger_stratum) over (order by stratum range between current row and unbounded following),
            max(larger_stratum) over (),
            min(stratum) over ()
        ) as variance_stratum,
{% else %}
        stratum as variance_stratum,
{% endif %}
        {{ "stratum_size > 1" if replicates.lonely == "certainty" else "true" }} as varies
    from larger
)

select
    stratum,
    unit,
    position,
    variance_stratum,
    sampling_fraction,
    false as corrected,
    count(*) over (partition by variance_stratum) as psus,
    row_number() over (order by stratum, unit) as factor_class,
    if(varies, row_number() over (partition by varies order by stratum, unit), null) as deleted_in
from placed
