-- One row per item and point donor, with the b that applies when it is deleted.
-- inputs: fi_donor_weights, fi_items, fi_sample, fi_design, fi_adjustments
select
    items.name as item,
    sample.id as donor,
    weights.recipients as recipients,
    weights.weight as weight,
    weights.alpha as alpha,
    weights.phi as phi,
    weights.deficit as deficit,
    solved.b as b,
    solved.outcome as outcome
from fi_donor_weights as weights
inner join fi_items as items on weights.item = items.item
inner join fi_sample as sample on weights.donor = sample.person
inner join fi_design as design on weights.donor = design.person
left join fi_adjustments as solved
    on
        weights.item = solved.item
        and solved.adjustment
            = {{ "design.deleted_in" if imputation and imputation.adjustment == "group" else "weights.donor" }}
