-- One row per method, domain and replicate. With the imputed values fixed, y is the Gini coefficient itself:
--   G = sum_v W_v v (2 C_v - W_v) / (N T) - 1        W_v is the weight of value v, and C_v the weight at or below it
-- For a method that changes imputed values, y is the first-order change in G.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
{% set numbers = [0] + layout.replicates %}
with rolled as (
{{ d.rolled_up(plan, "fi_values") }}
),

cumulated as (
    select
        method,
        domain,
        amount,
        {{ wide.each("w{k}, sum(w{k}) over up_to as c{k}", numbers) }}
    from rolled
    window up_to as (partition by method, domain order by amount rows unbounded preceding)
),

ginis as (
    select
        method,
        domain,
        [{{ wide.each("sum(w{k} * amount * (2 * c{k} - w{k})) / (sum(w{k}) * sum(w{k} * amount)) - 1", numbers) }}] as figures
    from cumulated
    group by method, domain
),

changes as (
{{ d.rolled_up(plan, "fi_sums") }}
)

select method, domain, null::varchar as level, unnest(range({{ numbers | length }})) as replicate, unnest(figures) as y
from ginis
union all
select method, domain, null, replicate, sum(total)
from changes
where level = depth::varchar
group by method, domain, replicate
