-- One row per person: the weighting area, and the margin in each dimension.
-- The initial weight and replicate factor are repeated here, so that the final weights read only this table of persons.
-- inputs: fi_persons, fi_sample, fi_design, fi_margins
-- split by: person
{% import "macros/values.sql" as v %}
select
    p.fi_person as person,
{% for name in weighting.dimensions %}
    m{{ loop.index }}.margin as margin_{{ loop.index }},
{% endfor %}
    m1.area,
    sample.initial_weight,
    sample.initial_weight * design.amplitude as swing,
    design.factor_class
from fi_persons as p
inner join fi_sample as sample on p.fi_person = sample.person
inner join fi_design as design on p.fi_person = design.person
{% for name in weighting.dimensions %}
inner join fi_margins as m{{ loop.index }}
    on
        m{{ loop.index }}.dimension = {{ loop.index }}
        and m{{ loop.index }}.area_code || chr(31) || m{{ loop.index }}.category
        = {{ v.column(weighting.area, "'all'") }}::varchar || chr(31) || p.{{ name | ident }}::varchar
{% endfor %}
