-- One row per person whose calibrated weight is negative.
-- inputs: fi_weights, fi_sample
select
    'Linear calibration gave some persons negative weights. `bounds = [0, inf]` prevents that' as finding,
    id as example
from fi_weights
inner join fi_sample using (person)
where w0 < 0
