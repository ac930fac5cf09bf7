-- A person's chance of being sampled is that of both stages.
-- inputs: fi_design, fi_second_units
update fi_design set sampling_fraction = f1 * f2
from fi_second_units
where fi_design.person = fi_second_units.person
