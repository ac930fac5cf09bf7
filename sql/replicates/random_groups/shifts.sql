-- One row per group and replicate. The factor is G in the replicate's own group, and 0 elsewhere.
-- inputs: fi_classes, fi_replicates
select
    classes.factor_class,
    replicates.replicate,
    if(classes.factor_class = replicates.replicate, {{ groups }}, 0) - 1 as shift
from fi_classes as classes
cross join fi_replicates as replicates
