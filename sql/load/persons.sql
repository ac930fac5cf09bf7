-- One row per person, numbered in order of id, so that nothing depends on the order of the file's rows.
select
    row_number() over ({{ "order by " ~ persons.id | ident if persons.id }})::integer as fi_person,
    * exclude (fi_file)
from {{ relation | ident }}
