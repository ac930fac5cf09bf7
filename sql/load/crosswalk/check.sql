-- One row per factor that is not a share, and one if the crosswalk places nobody.
-- inputs: fi_shares, fi_placed
select 'some allocation factors are blank, or outside 0 to 1' as finding, fi_place as example
from fi_shares
where not fi_is_share
union all
select
    'it has none of the persons'' places. Is it for another state, or for the areas of another census?',
    'it has ' || (select min(fi_place) from fi_shares)
    || ', and they have ' || coalesce(min(fi_place), 'none of its vintage')
from fi_placed
having count(*) filter (where fi_place in (select fi_place from fi_shares)) = 0
