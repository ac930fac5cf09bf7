-- One row per person. The factor on the initial weight in replicate k is 1 + amplitude * shift(factor_class, k).
-- deleted_in   the jackknife replicate that deletes the person
-- cluster      the persons who are deleted together; without a jackknife, the household
select
    units.person,
    classes.factor_class,
    classes.deleted_in,
    if({{ replicates.has_fpc | literal }} and classes.corrected, sqrt(1 - 1 / sample.initial_weight), 1) as amplitude,
    {{ "classes.factor_class" if replicates.is_jackknife else "sample.household" }} as cluster
from fi_units as units
inner join fi_sample as sample on units.person = sample.person
inner join fi_classes as classes on units.stratum is not distinct from classes.stratum and units.unit = classes.unit
