-- One row per figure: a domain and, where the statistic has categories, one that someone in the sample has.
-- inputs: fi_cells, fi_domains, fi_labels
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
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
    {{ d.of_plan(batch, "name") }} || coalesce('[' || category || ']', '') as name,
    coalesce(nullif(concat_ws(': ', domain_label, labels.label), ''), 'all') as label,
    labels.place as category_order
from fi_domains
inner join categories using (plan)
left join fi_labels as labels
    on
        lower(labels.column_name) = lower({{ d.of_plan(batch, "category_column") }}::varchar)
        and labels.code_key = {{ v.key("category") }}
