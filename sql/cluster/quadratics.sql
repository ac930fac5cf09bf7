-- The partition's own share of each quadratic that all partitions have in common.
select item, adjustment, quadratic, linear, owed
from fi_adjustments
where {{ (imputation is not none and imputation.adjustment == "group") | literal }}
