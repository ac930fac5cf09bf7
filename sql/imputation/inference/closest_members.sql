-- One row per respondent and pool of equal values that some recipient is to be matched with.
-- inputs: fi_closest_pools, fi_matching
select closest.pool, matching.*, '' as answers
from fi_closest_pools as closest
inner join fi_matching as matching on closest.person = matching.person
where closest.donates
