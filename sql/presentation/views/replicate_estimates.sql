-- One row per name, domain, method and replicate.
-- inputs: fi_replicate_estimates, fi_coefficients
select
    stored.name as name,
    stored.domain as domain,
    stored.method as method,
    stored.replicate as replicate,
    coefficients.coefficient as coefficient,
    stored.estimate as estimate,
    stored.deviation as deviation
from fi_replicate_estimates as stored
inner join fi_coefficients as coefficients
    on stored.method = coefficients.method and stored.replicate = coefficients.replicate
