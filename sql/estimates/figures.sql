-- One row per figure: a domain and, where the statistic has categories, one that someone in the sample has.
-- inputs: fi_cells, fi_domains
{% import "macros/domains.sql" as d %}
with categories as (
    select distinct plan, counted_category as category
    from fi_cells
    qualify counted_category is not null or count(counted_category) over (partition by plan) = 0
)

select
    row_number() over (order by domain, category)::integer as figure,
    plan,
    domain,
    category,
    {{ d.of_plan(batch, "name") }} || coalesce('[' || category || ']', '') as name
from fi_domains
inner join categories using (plan)
