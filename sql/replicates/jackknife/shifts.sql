-- One row per PSU and replicate of its stratum. The factor is 0 in the deleted PSU, and n_h / (n_h - 1) in the rest.
-- inputs: fi_classes
select
    psus.factor_class,
    deleted.deleted_in as replicate,
    if(psus.factor_class = deleted.factor_class, -1, 1 / (psus.psus - 1)) as shift
from fi_classes as psus
inner join fi_classes as deleted on psus.variance_stratum = deleted.variance_stratum
where deleted.deleted_in is not null
