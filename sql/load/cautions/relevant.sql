-- One row per stored caution about some columns, or about all.
-- inputs: fi_cautions
select distinct note, method, person is not null as is_personal
from fi_cautions
where column_name is null or list_contains({{ used | literal }}::varchar[], column_name)
order by note, method
