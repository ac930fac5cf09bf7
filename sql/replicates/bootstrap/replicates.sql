-- One row per bootstrap replicate: c_k = 1 / R. There are none if every stratum is taken with certainty.
-- inputs: fi_classes
select replicate, 1 / {{ count }} as coefficient
from range(1, {{ count + 1 }}) as replicates (replicate)
where (select max(psus) from fi_classes) > 1
