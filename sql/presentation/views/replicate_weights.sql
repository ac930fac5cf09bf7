-- One row per person and replicate, unfolded from the wide table.
-- inputs: fi_weights, fi_sample
{% import "macros/wide.sql" as wide %}
select
    sample.id as id,
    unnest(range(1, {{ layout.published | length + 1 }})) as replicate,
    w.w0 as weight,
    unnest([{{ wide.each("w.w{k}", layout.published) }}]::double[]) as replicate_weight
from fi_weights as w
inner join fi_sample as sample on w.person = sample.person
