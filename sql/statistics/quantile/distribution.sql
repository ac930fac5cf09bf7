-- One row per domain and distinct value: the weighted share at or below it, with an allowance for rounding.
-- inputs: fi_domains, fi_quantile_values
{% import "macros/domains.sql" as d %}
with weights as (
    select plan, domain, amount, sum(weight) as weight
    from ({{ d.rolled_up(batch, "fi_quantile_values") }}) as rolled
    group by plan, domain, amount
)

select
    plan,
    domain,
    amount,
    weights.weight,
    sum(weights.weight) over (partition by domain order by amount rows unbounded preceding) / fi_domains.weight + 1e-12
        as share
from weights
inner join fi_domains using (plan, domain)
where weights.weight <> 0
