-- One row per area that has not converged.
-- inputs: fi_margins, fi_raking
with areas as (
    select distinct area, area_code from fi_margins
)

select
    'Raking has not converged in some areas, so their weights miss the controls. '
        || 'Raise `max_iterations`, or merge thin categories with `min_sample`' as finding,
    format('area {} misses by {:.2g}', areas.area_code, raking.miss) as example
from fi_raking as raking
inner join areas on raking.area = areas.area
where not raking.converged
