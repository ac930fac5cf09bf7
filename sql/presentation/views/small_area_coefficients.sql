-- One row per model, name and predictor.
-- inputs: fi_area_coefficients
select
    model as model,
    name as name,
    predictor as predictor,
    coefficient as coefficient,
    se as se
from fi_area_coefficients
