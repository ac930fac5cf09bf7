-- One row per column and code. Codes are kept in the form in which they are compared; of two that agree,
-- the later wins.
-- inputs: fi_given_labels
{% import "macros/values.sql" as v %}
select
    column_name,
    arg_max(code, place) as code,
    {{ v.key("fi_given_labels.code") }} as code_key,
    arg_max(label, place) as label,
    min(fi_given_labels.place) as place
from fi_given_labels
group by column_name, code_key
