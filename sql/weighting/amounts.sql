-- One row per column of `calibrate` whose controls have no category, and which is therefore an amount.
-- inputs: fi_controls
select lower(dimension_name) as name
from fi_controls
where dimension is not null
group by lower(dimension_name)
having count(category) = 0
order by name
