-- Number the persons in order of id, so that nothing depends on the order of the file's rows.
-- inputs: fi_persons
update fi_persons
set fi_person = numbered.number
from (
    select {{ key }} as place, row_number() over (order by {{ persons.id | ident if persons.id else key }}) as number
    from fi_persons
) as numbered
where fi_persons.{{ key }} = numbered.place
