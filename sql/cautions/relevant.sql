-- One row: whether any caution is about some columns.
-- inputs: fi_cautions
select count(*) > 0 as relevant
from fi_cautions
where column_name is null or list_contains({{ used | literal }}::varchar[], column_name)
