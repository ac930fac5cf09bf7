-- One row per fault in the poverty thresholds.
-- inputs: fi_thresholds, fi_sample, fi_threshold_cells, fi_threshold_table
select
    'the poverty threshold is not positive for some persons' as finding,
    sample.id as example
from fi_thresholds as thresholds
inner join fi_sample as sample on thresholds.person = sample.person
where thresholds.threshold <= 0
union all
{% if poverty.threshold %}
select 'the poverty threshold differs within the families of some persons', min(sample.id)
from fi_thresholds as thresholds
inner join fi_sample as sample on thresholds.person = sample.person
group by sample.family
having min(thresholds.threshold) <> max(thresholds.threshold)
{% else %}
select
    'no poverty threshold is known for some families; '
        || 'the Census Bureau''s run from 1999 to 2024, and [poverty] `thresholds` adds more',
    format('year {} size {} children {}', coalesce(year::varchar, 'NULL'), family_size, children)
from fi_threshold_cells
anti join (select * from fi_threshold_table where threshold is not null) as official
    using (year, family_size, elderly, children)
where in_universe
group by year, family_size, children
union all
select '[poverty] `thresholds` gives some cells twice',
    format('year {} size {} children {}', year, family_size, children)
from fi_threshold_table
group by year, family_size, elderly, children
having count(*) > 1
{% endif %}
