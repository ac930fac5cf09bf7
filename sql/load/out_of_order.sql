-- One row: whether any id comes before the one above it.
-- inputs: fi_staged_persons
select bool_or(later.{{ persons.id | ident }} < earlier.{{ persons.id | ident }}) as out_of_order
from fi_staged_persons as earlier
inner join fi_staged_persons as later on earlier.rowid + 1 = later.rowid
