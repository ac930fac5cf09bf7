-- One row per point donor and set of recipients, with the items in which it serves just that set.
-- Those items share alpha and phi, since the weights are the same. A set is known by a 64-bit fingerprint.
with served as (
    select item, donor, bit_xor(hash(recipient)) as fingerprint
    from fi_links
    where fraction > 0
    group by item, donor
)

select
    row_number() over (order by donor, min(item))::integer as load_number,
    donor,
    min(item) as first_item,
    list(item) as items
from served
group by donor, fingerprint
