-- One row per PSU and replicate. A replicate draws n_h - 1 of a stratum's n_h PSUs, with replacement, and a PSU that is
-- drawn m times has the factor 1 + sqrt(1 - f_h) (m n_h / (n_h - 1) - 1) (Rao and Wu's rescaling).
-- inputs: fi_classes, fi_replicates
{% import "macros/values.sql" as v %}
with slots as (
    select *, row_number() over (partition by variance_stratum order by factor_class) - 1 as place
    from fi_classes
    where psus > 1
),

draws as (
    select
        variance_stratum,
        replicate,
        {{ v.lot(seed, "concat_ws(':', 'bootstrap', factor_class, replicate)") }} % psus as place,
        count(*) as times
    from (select variance_stratum, factor_class, psus from slots where place > 0) as turns
    cross join fi_replicates
    group by all
)

select
    factor_class,
    replicate,
    sqrt(1 - sampling_fraction) * (coalesce(times, 0) * psus / (psus - 1) - 1) as shift
from (select slots.*, fi_replicates.replicate from slots cross join fi_replicates) as grid
left join draws using (variance_stratum, replicate, place)
