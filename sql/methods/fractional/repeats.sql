-- One row per item and point donor, with the first item in which that donor serves exactly the same recipients.
-- The two share alpha and phi, since their weights are the same. A set of recipients is known by a 64-bit fingerprint.
-- inputs: fi_links
with served as (
    select item, donor, bit_xor(hash(recipient, origin = 'inferred')) as fingerprint
    from fi_links
    where fraction > 0
    group by item, donor
),

firsts as (
    select donor, fingerprint, min(item) as first_item from served group by donor, fingerprint
)

select served.item, served.donor, firsts.first_item
from served
inner join firsts on served.donor = firsts.donor and served.fingerprint = firsts.fingerprint
