-- One row per area: the sum of its initial weights, which stands for a control where the study has none.
-- inputs: fi_persons, fi_sample
{% import "macros/values.sql" as v %}
select {{ v.column(weighting.area, "'all'") }} as area, sum(sample.initial_weight) as total
from fi_persons as p
inner join fi_sample as sample on p.fi_person = sample.person
group by {{ v.column(weighting.area, "'all'") }}
