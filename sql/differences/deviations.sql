-- One row per method, pair and replicate: the difference of the two deviations, which carries their covariance.
-- inputs: fi_pairs, fi_replicate_estimates
{% import "macros/variance.sql" as v %}
with sides as (
    select method, figure, first_name as name, first_domain as domain, 1 as sign from fi_pairs
    union all
    select method, figure, second_name, second_domain, -1 from fi_pairs
)

select
    method,
    sides.figure,
    stored.replicate,
    if(
        count(stored.deviation) = count(*),
        {{ v.denoised("sum(sides.sign * stored.deviation)", "max(abs(stored.estimate))") }},
        null
    ) as deviation
from sides
inner join fi_replicate_estimates as stored using (method, name, domain)
group by method, sides.figure, stored.replicate
