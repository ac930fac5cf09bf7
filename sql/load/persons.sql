-- One row per person, numbered in order of id, so that nothing depends on the order of the file's rows.
-- Most files are in that order already, and need no sorting.
-- inputs: fi_staged_persons
-- split by: fi_person
select
    ({{ "row_number() over (" ~ ("order by " ~ persons.id | ident if persons.id else "") ~ ")"
        if unsorted else "rowid + 1" }})::integer as fi_person,
    *
from fi_staged_persons
