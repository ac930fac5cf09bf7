-- One row per series and person whom it perturbs. The factor in its replicate k is 1 + amplitude * shift(class, k).
-- inputs: fi_perturbed, fi_series_units
-- split by: person
select {{ series.name | literal }} as series, person, factor_class, amplitude
from fi_perturbed
inner join fi_series_units using (unit)
