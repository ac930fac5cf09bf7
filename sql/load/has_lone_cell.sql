-- One row: whether any row has words in its first cell and nothing in its second and last, as a note would.
-- inputs: {{ raw }}
select count(*) > 0 as found
from {{ raw | ident }}
where contains({{ names[0] | ident }}::varchar, ' ') and {{ names[1] | ident }} is null
    and {{ names[-1] | ident }} is null
