-- One row per value of a column, for its first few.
-- inputs: fi_persons
select {{ name | ident }}::varchar as written
from fi_persons
where {{ name | ident }} is not null
group by {{ name | ident }}
order by {{ name | ident }}
limit {{ most }}
