-- One row per replicate: c_k = (1 - f_h) (n_h - 1) / n_h. A PSU kept alone in its stratum is compared with zero.
-- inputs: fi_classes, fi_sample
select
    classes.deleted_in as replicate,
    (1 - classes.sampling_fraction) * if(classes.psus = 1, 1, (classes.psus - 1) / classes.psus) as coefficient,
    classes.variance_stratum as stratum,
    {{ "classes.unit" if replicates.psu or replicates.groups else "'the unit of person ' || sample.id" }} as deletes
from fi_classes as classes
inner join fi_sample as sample on classes.position = sample.position
where classes.deleted_in is not null
