-- One row per person, where no replicates are formed: a census, or supplied weights.
-- inputs: fi_sample
select
    person,
    0 as factor_class,
    0 as amplitude,
    household as psu,
    {{ 1 if replicates.method == "none" else 0 }} as sampling_fraction,
    household as cluster
from fi_sample
