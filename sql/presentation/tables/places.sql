-- One row per state that the persons live in, by name.
-- inputs: fi_persons, fi_labels
{% import "macros/values.sql" as v %}
select labels.label
from (select distinct state from fi_persons) as states
inner join fi_labels as labels on lower(labels.column_name) = 'state' and labels.code_key = {{ v.key("states.state") }}
order by labels.label
