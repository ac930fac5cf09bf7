-- One row per name, domain, method and replicate.
-- inputs: fi_deviations, fi_pairs
select
    pairs.name as definition,
    pairs.name,
    pairs.domain,
    method,
    deviations.replicate,
    pairs.estimate + deviations.deviation as estimate,
    deviations.deviation
from fi_deviations as deviations
inner join fi_pairs as pairs using (method, figure)
where pairs.estimate is not null
