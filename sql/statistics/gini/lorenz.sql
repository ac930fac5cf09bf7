-- One row per domain and distinct value, on full-sample weights: the weight and the total at or below it.
-- inputs: fi_gini_values, fi_domains
{% import "macros/domains.sql" as d %}
with weights as (
    select domain, amount, sum(w0) as weight
    from ({{ d.rolled_up(batch, "fi_gini_values") }}) as rolled
    where method = 'naive'
    group by domain, amount
)

select *, sum(weight * amount) over up_to as total_below, sum(weight) over up_to as weight_below
from weights
window up_to as (partition by domain order by amount rows unbounded preceding)
