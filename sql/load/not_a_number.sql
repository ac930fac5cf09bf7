-- At most one row: a value of a column that does not read as a number.
-- inputs: fi_persons
select {{ name | ident }}::varchar as example
from fi_persons
where example is not null and try_cast(example as double) is null
limit 1
