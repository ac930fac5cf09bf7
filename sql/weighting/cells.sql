-- One row per raking cell and factor class. In replicate k its initial weight is weight + swing * shift(k).
{% import "macros/wide.sql" as wide %}
{% set margins = wide.each("margins.margin_{k}", range(1, weighting.dimensions | length + 1)) %}
select
    margins.area,
    {{ margins }},
    design.factor_class,
    sum(sample.initial_weight) as weight,
    sum(sample.initial_weight * design.amplitude) as swing
from fi_person_margins as margins
inner join fi_sample as sample on margins.person = sample.person
inner join fi_design as design on margins.person = design.person
group by margins.area, {{ margins }}, design.factor_class
order by margins.area, {{ margins }}, design.factor_class
