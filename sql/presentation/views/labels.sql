-- One row per column and code.
-- inputs: fi_labels
select
    column_name as column_name,
    code as code,
    label as label,
    place as place
from fi_labels
order by column_name, place
