-- One row per person: the final weight w0, and the final weight in each replicate.
-- Each is the initial weight, times the replicate factor, times one weighting factor for each dimension.
{% set dimensions = range(1, weighting.dimensions | length + 1) if weighting else [] %}
select
    sample.person,
{% for k in [0] + layout.replicates %}
    sample.initial_weight * (1 + design.amplitude * shifts.s{{ k }})
    {%- for d in dimensions %} * f{{ d }}.f{{ k }}{% endfor %} as w{{ k }}{{ "," if not loop.last }}
{% endfor %}
from fi_sample as sample
inner join fi_design as design on sample.person = design.person
{% if weighting %}
inner join fi_person_margins as margins on sample.person = margins.person
{% endif %}
inner join fi_class_shifts as shifts on design.factor_class = shifts.factor_class
{% for d in dimensions %}
inner join fi_raking_factors as f{{ d }} on margins.margin_{{ d }} = f{{ d }}.margin
{% endfor %}
