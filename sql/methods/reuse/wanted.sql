-- One row per set of items and donor that gives some of them, and has no stand-in for those yet.
-- `needs` is the pattern of the answers of a respondent who reported all that it gives.
-- inputs: fi_donors, fi_stand_ins, fi_matching
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
with gifts as (
    select donors.item_set, donors.donor, list_distinct(list(donors.item)) as items
    from {{ s.in_sets("fi_donors", sets) }} as donors
    anti join fi_stand_ins as known on donors.item = known.item and donors.donor = known.donor
    where donors.rank = 1
    group by donors.item_set, donors.donor
)

select
    matching.*,
    gifts.item_set,
    gifts.items,
    concat(
{% for place in range(sets[0] | length) %}
        if(list_contains(gifts.items, gifts.item_set + {{ place }}), 'r', '_'){{ "," if not loop.last }}
{% endfor %}
    ) as needs,
    {{ search.pools(imputation.cells, "gifts.item_set") }}
from gifts
inner join fi_matching as matching on gifts.donor = matching.person
