-- One row per model and ordered pair of names.
-- inputs: fi_area_covariance
select
    model as model,
    method as method,
    name as name,
    other_name as other_name,
    covariance as covariance
from fi_area_covariance
