-- One row per flagged value for which no respondent could stand as the donor.
-- inputs: fi_sample, fi_items, fi_donors
{% import "macros/status.sql" as s %}
select
    'Some allocated values have no respondent who could have been their donor, so they count as reported' as finding,
    items.name || ' of ' || sample.id as example,
    sample.person,
    items.name as column_name,
    'Some allocated values have no donor, and add no variance.' as note
from fi_sample as sample
cross join fi_items as items
anti join fi_donors as donors on items.item = donors.item and sample.person = donors.recipient
where items.item in {{ s.numbers(items) }} and substr(sample.status, items.item, 1) = 'm'
