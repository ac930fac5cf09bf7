-- One row per item, donor and rank: the respondent nearest to the donor.
-- inputs: {{ search }}_attempts, {{ search }}_requests
select
    unnest(requests.items) as item,
    found.person as donor,
    {{ rank }} as rank,
    found.donor as stand_in,
    found.cell_level
from {{ search }}_attempts as found
inner join {{ search }}_requests as requests on found.item_set = requests.item_set and found.person = requests.person
where found.donor is not null
