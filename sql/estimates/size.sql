-- One row per plan: how many figures it has, and whether its values are all finite.
-- inputs: fi_cells, fi_domains
with categories as (
    select plan, greatest(count(distinct counted_category), 1) as categories from fi_cells group by plan
)

select plan, count(*) * categories as figures, bool_and(finite) as finite
from fi_domains
inner join categories using (plan)
group by plan, categories
