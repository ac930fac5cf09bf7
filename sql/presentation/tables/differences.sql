-- One row per method and pair of figures: the variance of the first less the second.
-- inputs: fi_pairs, {{ replicates }}, fi_coefficients
{% import "macros/variance.sql" as v %}
with deviations as (
    select name, domain, method, unnest(replicates) as replicate, unnest(deviations) as deviation
    from {{ replicates }}
    where
        method in ('naive', {{ method | literal }})
        and name in (select name from fi_pairs union select other_name from fi_pairs)
),

sides as (
    select pair, name, domain, 1 as sign from fi_pairs
    union all
    select pair, other_name, other_domain, -1 from fi_pairs
),

differences as (
    select method, pair, replicate, sum(sign * deviation) as deviation
    from deviations
    inner join sides using (name, domain)
    group by method, pair, replicate
    having count(deviations.deviation) = count(*)
)

select method, pair, {{ v.variance("coefficient", "deviation") }} as variance
from differences
inner join fi_coefficients using (method, replicate)
group by method, pair
