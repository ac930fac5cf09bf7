-- One row per quadratic A b^2 + B b = owed.
-- inputs: fi_adjustments, fi_items, fi_sample
{% import "macros/quadratic.sql" as quadratic %}
{% set by_group = imputation and imputation.adjustment == "group" %}
select
    items.name as item,
    {{ "null::varchar" if by_group else "sample.id" }} as donor,
    {{ "solved.adjustment" if by_group else "null::integer" }} as replicate,
    solved.quadratic as quadratic,
    solved.linear as linear,
    solved.owed as owed,
    solved.b as b,
    solved.outcome as outcome,
    {{ quadratic.unmet("solved") }} as unmet
from fi_adjustments as solved
inner join fi_items as items on solved.item = items.item
left join fi_sample as sample on solved.adjustment = sample.person
