-- One row per column, or NULL for all, and caution about it under a method.
-- inputs: fi_cautions
select distinct column_name, note
from fi_cautions
where coalesce(method in ({{ method | literal }}, 'aware'), true)
order by column_name, note
