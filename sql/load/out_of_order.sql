-- One row: whether any id comes before the one above it.
select bool_or(later.{{ persons.id | ident }} < earlier.{{ persons.id | ident }}) as out_of_order
from fi_staged as earlier
inner join fi_staged as later on earlier.rowid + 1 = later.rowid
