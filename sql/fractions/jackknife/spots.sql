-- One row per term of g_t(k) and of d_t(k), for each item, donor t and replicate k that some step touches.
-- A term of d has no `adjustment`. Each term needs one weight of one person.
-- inputs: fi_fraction_steps, fi_carried
{% import "macros/status.sql" as s %}
with steps as (
    select * from fi_fraction_steps
    where item in {{ s.numbers(items) }}
)

select item, recipient as person, replicate, donor, adjustment, step as multiple
from steps
union all
select item, carried.person, touched.replicate, donor, null, carried.fraction
from (select distinct item, donor, replicate from steps) as touched
inner join fi_carried as carried using (item, donor)
