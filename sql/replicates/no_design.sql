-- One row per person, where no replicates are formed: a census, or supplied weights.
select
    person,
    0 as factor_class,
    0 as amplitude,
    household as cluster
from fi_sample
