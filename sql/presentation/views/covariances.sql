-- One row per method and ordered pair of figures: sum_k c_k times the product of their deviations.
-- inputs: fi_replicate_estimates
select
    a.method as method,
    a.name as name,
    a.domain as domain,
    b.name as other_name,
    b.domain as other_domain,
    sum(a.coefficient * a.deviation * b.deviation) as covariance
from replicate_estimates as a
inner join fi_replicate_estimates as b on a.method = b.method and a.replicate = b.replicate
group by a.method, a.name, a.domain, b.name, b.domain
