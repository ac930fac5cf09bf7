-- One row per item: the persons in its universe, and how many of them are recipients.
-- inputs: fi_sample, fi_items
{% import "macros/status.sql" as s %}
with patterns as (
    select status, count(*) as persons from fi_sample group by status
)

select
    items.item,
    items.name,
    sum(if(substr(patterns.status, items.item, 1) <> '-', patterns.persons, 0)) as in_universe,
    sum(if(substr(patterns.status, items.item, 1) = 'm', patterns.persons, 0)) as recipients
from patterns
cross join fi_items as items
where items.item in {{ s.numbers(items) }}
group by items.item, items.name
