-- One row per group whose population the frame fixes.
-- inputs: fi_persons
select fi_frame_group as category, sum(fi_weight) as total
from fi_persons
group by fi_frame_group
