-- One row per item, recipient, donor and replicate in which the fraction moves: f(k) - f.
-- inputs: fi_fraction_steps, fi_weights, fi_adjustments
{% import "macros/wide.sql" as wide %}
select
    steps.item as item,
    steps.recipient as recipient,
    steps.rank as rank,
    steps.donor as donor,
{% if replicates.is_jackknife or not layout.replicates %}
    steps.replicate as replicate,
    solved.b * steps.step as amount
from fi_fraction_steps as steps
{% else %}
    unnest(range(1, {{ layout.replicate_count + 1 }})) as replicate,
    solved.b * steps.step * coalesce(1 - unnest([{{ wide.each("w.w{k}", layout.replicates) }}]) / nullif(w.w0, 0), 0)
        as amount
from fi_fraction_steps as steps
inner join fi_weights as w on steps.adjustment = w.person
{% endif %}
inner join fi_adjustments as solved on steps.item = solved.item and steps.adjustment = solved.adjustment
