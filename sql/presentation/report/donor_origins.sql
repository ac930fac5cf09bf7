-- One row: how many imputed values there are, and how their first donors came to be known.
-- inputs: fi_donors
select
    count(*) as imputed,
    count(*) filter (where origin = 'inferred') as inferred,
    count(*) filter (where origin = 'found') as found,
    count(*) filter (where origin = 'given') as given
from fi_donors
where rank = 1
