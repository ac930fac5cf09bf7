-- One row per weighting area.
-- inputs: fi_margins, fi_raking
with areas as (
    select distinct area, area_code from fi_margins
)

select
    areas.area_code as area,
    fits.iterations as iterations,
    fits.miss as miss,
    fits.converged as converged
from fi_raking as fits
inner join areas on fits.area = areas.area
order by fits.area
