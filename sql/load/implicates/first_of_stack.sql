-- One row per person, as the first implicate has it.
-- inputs: fi_stack
select * exclude (fi_code, fi_own_id, fi_stacked_weight, fi_row, fi_implicate, fi_key)
from fi_stack
where fi_implicate = 1
order by fi_key
