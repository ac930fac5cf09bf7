-- One row per item that has recipients with fewer donors than the study needs.
with needed as (
    select items.item, count(*) * {{ layout.donor_count }} as donors
    from fi_sample as sample
    cross join fi_items as items
    where substr(sample.status, items.item, 1) = 'm'
    group by items.item
),

given as (
    select item, count(*) as donors from fi_donors group by item
)

select needed.item
from needed
left join given on needed.item = given.item
where needed.donors > coalesce(given.donors, 0)
