-- One row per item and adjustment b. A donor's b owes its own deficit. A replicate's owes those of the donors that it
-- deletes and that have a recipient whom it does not.
-- inputs: fi_links, fi_released_deficits
{% if imputation.adjustment == "group" %}
with lenders as (
    select distinct item, donor, deleted_in
    from fi_links
    where fraction > 0 and deleted_in is not null and deleted_in is distinct from recipient_deleted_in
)

select item, lenders.deleted_in as adjustment,
    sum(fi_released_deficits.deficit - fi_released_deficits.unreleased) as owed
from fi_released_deficits
inner join lenders using (item, donor)
group by item, lenders.deleted_in
{% else %}
select item, donor as adjustment, deficit - unreleased as owed from fi_released_deficits
{% endif %}
