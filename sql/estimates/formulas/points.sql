-- One row per method and figure: its place, and the formula in the full sample.
-- inputs: fi_thetas, fi_places
select places.method, thetas.figure, place, if(isfinite(thetas.theta), thetas.theta, null) as estimate
from fi_thetas as thetas
inner join fi_places as places using (place)
where thetas.replicate = 0
