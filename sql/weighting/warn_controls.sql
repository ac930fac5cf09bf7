-- One row per merged category and per unused dimension.
-- inputs: fi_margins, fi_controls
select
    'Some control categories could not stand alone and were merged with a neighbour; see the view merged_categories'
        as finding,
    concat('area ', area_code, ' ', dimension_name, '=', category) as example
from fi_margins
where merged_into is not null and (total > 0 or persons > 0)
union all
select 'The controls have dimensions that the study does not use', dimension_name
from fi_controls
where dimension is null
group by dimension_name
