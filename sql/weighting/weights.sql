-- One row per person: the final weight w0, and the final weight in each replicate.
-- Each is the initial weight, times the replicate factor, any nonresponse factor, and a factor per dimension.
-- The first two are multiplied out: initial_weight * (1 + amplitude * shift) = initial_weight + swing * shift.
-- inputs: fi_person_margins, fi_sample, fi_design, fi_class_shifts, fi_raking_factors, fi_response_factors
{% set dimensions = range(1, weighting.dimensions | length + 1) if weighting else [] %}
with persons as (
{% if weighting %}
    select * from fi_person_margins
{% else %}
    select sample.person, sample.initial_weight, sample.initial_weight * design.amplitude as swing, design.factor_class
    from fi_sample as sample
    inner join fi_design as design on sample.person = design.person
{% endif %}
)

select
    persons.person,
{% for k in [0] + layout.replicates %}
    (persons.initial_weight + persons.swing * shifts.s{{ k }}){{ " * a" ~ k if weighting and weighting.nonresponse }}
    {%- for d in dimensions %} * f{{ d }}.f{{ k }}{% endfor %} as w{{ k }}{{ "," if not loop.last }}
{% endfor %}
from persons
inner join fi_class_shifts as shifts on persons.factor_class = shifts.factor_class
{% if weighting and weighting.nonresponse %}
inner join fi_response_factors using (response_class)
{% endif %}
{% for d in dimensions %}
inner join fi_raking_factors as f{{ d }} on persons.margin_{{ d }} = f{{ d }}.margin
{% endfor %}
