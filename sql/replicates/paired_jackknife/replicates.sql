-- One row per replicate. Every coefficient c_k is 1 (Kim, Fuller and Bell, section 5.2).
-- inputs: fi_classes
with sides as (
    select distinct stratum, unnest([2 * pair - 1, 2 * pair]) as replicate
    from fi_classes
    where pair is not null
)

select
    sides.replicate,
    1 as coefficient,
    sides.stratum,
    classes.unit as deletes
from sides
left join fi_classes as classes on sides.replicate = classes.deleted_in
