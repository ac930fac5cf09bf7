-- y is the derivative of a domain's Gini coefficient G with respect to the weight of a value v.
--   dG = sum_j w_j |v - v_j| / (N T) - G (1 / N + v / T)        N is the domain's weight and T its total
-- inputs: fi_lorenz, fi_domains
{% import "macros/domains.sql" as d %}
with ginis as (
    select
        domain,
        sum(weight) as population,
        sum(weight * amount) as total,
        sum(weight * amount * (2 * weight_below - weight)) / (population * total) - 1 as gini
    from fi_lorenz
    group by domain
    having total <> 0
)

select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    pattern as only_pattern,
    1 as term,
    share * (
        (m_1 * (2 * coalesce(weight_below, 0) - population) + total - 2 * coalesce(total_below, 0))
            / (population * total)
        - gini * (1 / population + m_1 / total)
    ) as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
asof left join fi_lorenz as below on rolled.domain = below.domain and rolled.m_1 >= below.amount
inner join ginis on rolled.domain = ginis.domain
