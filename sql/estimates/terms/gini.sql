-- One row per switched row and domain: the derivative of the Gini coefficient G with respect to the weight of its value y.
--   dG = sum_j w_j |y - y_j| / (N T) - G (1 / N + y / T)        N is the domain's weight and T its total
{% import "macros/domains.sql" as d %}
with rolled as (
{{ d.rolled_up(plan, "(select * from fi_observed where counts)") }}
),

ginis as (
    select
        domain,
        max(weight_below) as population,
        sum(weight * amount) as total,
        sum(weight * amount * (2 * weight_below - weight)) / (population * total) - 1 as gini
    from fi_distribution
    group by domain
    having total <> 0
)

select
    rolled.person,
    {{ d.swap(switched, "rolled") }}{{ d.by(plan, "rolled") }}
    rolled.depth::varchar as level,
    rolled.share * (
        (rolled.m_1 * (2 * coalesce(below.weight_below, 0) - ginis.population) + ginis.total - 2 * coalesce(below.total_below, 0))
        / (ginis.population * ginis.total)
        - ginis.gini * (1 / ginis.population + rolled.m_1 / ginis.total)
    ) as amount
from rolled
asof left join fi_distribution as below on rolled.domain = below.domain and rolled.m_1 >= below.amount
inner join ginis on rolled.domain = ginis.domain
