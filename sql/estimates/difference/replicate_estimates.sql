-- One row per domain, method and replicate: the difference of the two deviations, which carries their covariance.
-- One of rounding size, beside the two estimates, is 0.
with signed as (
    select pairs.domain, pairs.method, pairs.estimate as point, stored.replicate, stored.deviation, stored.estimate as term
    from fi_pairs as pairs
    inner join fi_replicate_estimates as stored on pairs.method = stored.method and pairs.first_domain = stored.domain
    where stored.name = {{ difference.of | literal }}
    union all
    select pairs.domain, pairs.method, pairs.estimate, stored.replicate, -stored.deviation, stored.estimate
    from fi_pairs as pairs
    inner join fi_replicate_estimates as stored on pairs.method = stored.method and pairs.second_domain = stored.domain
    where stored.name = {{ (difference.minus or difference.of) | literal }}
),

netted as (
    select
        domain,
        method,
        point,
        replicate,
        case
            when count(deviation) < count(*) then null
            when abs(sum(deviation)) <= 1e-12 * max(abs(term)) then 0
            else sum(deviation)
        end as deviation
    from signed
    where point is not null
    group by domain, method, point, replicate
)

select
    {{ difference.name | literal }} as definition,
    {{ difference.name | literal }} as name,
    domain,
    method,
    replicate,
    point + deviation as estimate,
    deviation
from netted
