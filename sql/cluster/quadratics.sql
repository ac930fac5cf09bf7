-- The partition's own share of each quadratic that all partitions have in common.
-- inputs: fi_adjustments
select item, adjustment, quadratic, linear, owed from fi_adjustments
