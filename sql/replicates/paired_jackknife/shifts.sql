-- One row per group and replicate of its stratum. With the amplitude sqrt(1 - 1/w0), the factor is
-- delta = 1 - sqrt(0.5 (1 - 1/w0)) in the deleted group, and 2 - delta in the other.
-- inputs: fi_classes
with sides as (
    select factor_class, deleted_in, unnest([2 * pair - 1, 2 * pair]) as replicate
    from fi_classes
    where pair is not null
)

select
    factor_class,
    replicate,
    if(replicate = deleted_in, -1, 1) * sqrt(0.5) as shift
from sides
