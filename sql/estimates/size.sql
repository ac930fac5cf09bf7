-- One row per plan: how many figures it has, whether its values are all finite, and whether any is outside 0 to 1.
-- inputs: fi_cells, fi_domains
with categories as (
    select plan, greatest(count(distinct counted_category), 1) as categories from fi_cells group by plan
)

select plan, count(*) * categories as figures, bool_and(finite) as finite, max(unbounded) > 0 as unbounded
from fi_domains
inner join categories using (plan)
group by plan, categories
