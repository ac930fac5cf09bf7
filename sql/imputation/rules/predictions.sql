-- One row per fit that some recipient takes, and respondent or recipient of it: the prediction base + x'beta.
-- inputs: fi_cases, fi_choices, fi_solved
{% import "macros/rules.sql" as r %}
select item, person, fit, is_recipient, x, v, y, base + {{ r.dot("x", "coalesce(coefficients, [])") }} as prediction
from fi_cases
left join fi_solved using (fit)
where if(is_recipient, (fit, person) in (select (fit, person) from fi_choices), fit in (select fit from fi_choices))
