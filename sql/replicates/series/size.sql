-- One row: how many units a series perturbs, and how many of them are centred among others.
-- inputs: fi_perturbed
select count(distinct unit) as units, count(distinct unit) filter (where centred_in is not null) as centred
from fi_perturbed
