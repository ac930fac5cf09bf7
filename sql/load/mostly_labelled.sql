-- One row: whether at least half of a column's values have a label that is more than a number.
-- inputs: fi_persons, fi_labels
{% import "macros/values.sql" as v %}
select 2 * count(*) filter (where try_cast(label as double) is null and label is not null) >= count(*) as labelled
from (select distinct {{ name | ident }} as seen from fi_persons where {{ name | ident }} is not null) as levels
left join fi_labels on lower(column_name) = {{ name | lower | literal }} and code_key = {{ v.key("seen") }}
