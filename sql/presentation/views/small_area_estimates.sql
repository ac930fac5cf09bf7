-- One row per model, name and area.
-- inputs: fi_area_estimates
select
    model as model,
    name as name,
    area as area,
    direct as direct,
    direct_variance as direct_variance,
    regression as regression,
    composite as composite,
    shrinkage as shrinkage,
    mse as mse,
    sqrt(mse) as rmse,
    note as note,
    unbenchmarked as unbenchmarked
from fi_area_estimates
