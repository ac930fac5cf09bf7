-- One row per name, domain and method, with its replicates. A `difference` has them `centred` on its estimate.
-- inputs: fi_deviations, fi_points, fi_places
select
    {{ name | literal }} as definition,
    {{ name | literal }} as name,
    places.domain,
    method,
    if(
        {{ centred | literal }}, points.estimate,
        avg(deviations.estimate - deviation) filter (where replicate <= {{ layout.design_count }})
    ) as centre,
    points.estimate as point,
    list(deviations.replicate) as replicates,
    list(deviations.deviation) as deviations
from fi_deviations as deviations
inner join fi_points as points using (method, figure)
inner join fi_places as places using (method, place)
where points.estimate is not null and replicate > 0
group by places.domain, method, points.estimate
