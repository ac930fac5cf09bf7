-- The Gini coefficient of each domain in the full sample and each replicate, as y with x = 1.
--   G = sum_v W_v v (2 C_v - W_v) / (N T) - 1        W_v is the weight of value v, and C_v the weight at or below it
-- inputs: fi_domains, fi_gini_values
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
{% set numbers = [0] + layout.replicates %}
with cumulated as (
    select method, domain, amount, {{ wide.each("w{k}, sum(w{k}) over up_to as c{k}", numbers) }}
    from ({{ d.rolled_up(batch, "fi_gini_values") }}) as rolled
    window up_to as (partition by method, domain order by amount rows unbounded preceding)
),

ginis as (
    select
        method,
        domain,
        unnest(range({{ numbers | length }})) as replicate,
        unnest([
{% for k in numbers %}
            sum(w{{ k }} * amount * (2 * c{{ k }} - w{{ k }})) / (sum(w{{ k }}) * sum(w{{ k }} * amount)) - 1
            {{- "," if not loop.last }}
{% endfor %}
        ]) as gini
    from cumulated
    group by method, domain
)

select
    method,
    plan,
    {{ d.by(batch) }}
    pattern as only_pattern,
    replicate,
    unnest([1, 2]) as term,
    unnest([gini, 1]) as total
from ginis
inner join fi_domains using (domain)
