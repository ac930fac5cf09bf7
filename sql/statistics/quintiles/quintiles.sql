-- One row per domain: its lowest and highest quintile, and the shares at or below the one and above the other.
-- inputs: fi_distribution
{% import "macros/distribution.sql" as f %}
with quintiles as (
    select domain, {{ f.quantile(0.2) }} as low, {{ f.quantile(0.8) }} as high from fi_distribution group by domain
)

select
    domain,
    low,
    high,
    sum(if(amount <= low, weight, 0)) / sum(weight) as low_share,
    sum(if(amount > high, weight, 0)) / sum(weight) as high_share
from fi_distribution
inner join quintiles using (domain)
group by domain, low, high
