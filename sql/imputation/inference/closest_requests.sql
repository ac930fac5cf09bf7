-- One row per recipient whose first donor is to be the nearest of those with the closest value.
-- inputs: {{ pools }}_placed, fi_closest_pools
{% import "macros/search.sql" as search %}
select
    placed.* replace (closest.pool as pool, '%' as needs),
    0 as draw,
    {{ search.ticket(seed, "placed.lot", 1) }} as ticket,
    {{ search.unbarred() }}
from {{ pools }}_placed as placed
inner join fi_closest_pools as closest on placed.item_set = closest.item_set and placed.person = closest.person
where not closest.donates
