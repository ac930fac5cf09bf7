-- One row per value that a term takes, with its label, in the order of its bands, labels or codes.
-- inputs: {{ plan.weights }}, fi_labels
{% import "macros/regression.sql" as r %}
{% import "macros/values.sql" as v %}
select levels.level, labels.label
from (select distinct {{ term.sql }}::varchar as level from {{ r.counted(plan) }} as counted) as levels
left join fi_labels as labels
    on
        lower(labels.column_name) = lower({{ term.column | literal }}::varchar)
        and labels.code_key = {{ v.key("level") }}
order by list_position({{ term.order | literal }}::varchar[], level), labels.place, {{ v.natural_order("level") }}
