-- One row per name, domain, method and replicate. A `difference` has its replicates `centred` on its estimate.
-- inputs: fi_deviations, fi_points, fi_places
select
    {{ name | literal }} as definition,
    {{ name | literal }} as name,
    places.domain,
    method,
    deviations.replicate,
    {{ "points.estimate + deviations.deviation" if centred else "deviations.estimate" }} as estimate,
    deviations.deviation
from fi_deviations as deviations
inner join fi_points as points using (method, figure)
inner join fi_places as places using (method, place)
where points.estimate is not null
