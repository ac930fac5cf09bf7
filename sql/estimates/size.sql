-- One row per plan: its cells and categories, whether its values are all finite, and whether any is outside 0 to 1.
-- inputs: fi_cells
select
    plan,
    count(*) as cells,
    greatest(count(distinct counted_category), 1) as categories,
    bool_and(finite) as finite,
    max(unbounded) > 0 as unbounded
from fi_cells
group by plan
