-- One row per raking cell and factor class. In replicate k its initial weight is weight + swing * shift(k).
-- inputs: fi_person_margins
{% import "macros/wide.sql" as wide %}
{% set margins = wide.each("margin_{k}", range(1, weighting.dimensions | length + 1)) %}
select
    {{ margins }},
    factor_class,
    sum(initial_weight) as weight,
    sum(swing) as swing
from fi_person_margins
group by {{ margins }}, factor_class
order by {{ margins }}, factor_class
