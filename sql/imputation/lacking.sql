-- One row per item that has recipients with fewer donors than the study needs.
-- inputs: fi_donors, fi_item_counts
with given as (
    select item, count(*) as donors from fi_donors group by item
)

select needed.item
from fi_item_counts as needed
left join given on needed.item = given.item
where needed.recipients * {{ layout.donor_count }} > coalesce(given.donors, 0)
