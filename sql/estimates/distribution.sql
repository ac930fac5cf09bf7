-- One row per domain and distinct value, on full-sample weights: the weight and the total at or below it.
{% import "macros/domains.sql" as d %}
with rolled as (
{{ d.rolled_up(plan, "(select * from fi_values where method = 'naive')") }}
),

distinct_values as (
    select domain, amount, sum(w0) as weight from rolled group by domain, amount
)

select
    domain,
    amount,
{% if plan.kind == "gini" %}
    weight,
    sum(weight * amount) over up_to as total_below,
{% endif %}
    sum(weight) over up_to as weight_below
from distinct_values
window up_to as (partition by domain order by amount rows unbounded preceding)
