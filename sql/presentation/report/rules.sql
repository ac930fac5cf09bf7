-- One row per rule for a number: the records that it fills, and their share of the item's weighted total.
-- inputs: fi_rows, fi_weights, fi_rule_values, fi_rule_fits
{% import "macros/rules.sql" as r %}
with amounts as (
{% for item in items %}
    select {{ item.number }} as item, fi_person as person, {{ item.name | ident }}::double as amount from fi_rows
    {{ "union all" if not loop.last }}
{% endfor %}
)

select
    {{ r.of_rule(imputation, "item") }} as name,
    {{ r.of_rule(imputation, "title") }} as title,
    count(*) as recipients,
    count(distinct fit) as cells,
    sum(w0 * amount) / nullif(sum(sum(w0 * amount)) over (partition by item), 0) as share
from amounts
inner join fi_weights using (person)
left join fi_rule_values using (item, person)
left join fi_rule_fits using (item, fit)
group by item, rule
qualify rule is not null
order by rule
