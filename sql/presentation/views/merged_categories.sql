-- One row per control category that was raked together with another.
-- inputs: fi_margins
select
    area_code as area,
    dimension_name as dimension,
    category as category,
    merged_into as merged_into,
    coalesce(reason, 'no category can stand alone') as reason,
    persons as persons,
    total as total
from fi_margins
where merged_into is not null
order by fi_margins.area, fi_margins.dimension, fi_margins.category
