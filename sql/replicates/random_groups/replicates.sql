-- One row per random group: c_k = 1 / (G (G - 1)) (Beaghen 2013, section 2.6).
-- inputs: fi_classes
select
    factor_class as replicate,
    1 / ({{ groups }} * ({{ groups }} - 1)) as coefficient
from fi_classes
