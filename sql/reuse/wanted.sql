-- One row per set of items and donor that gives some of them, and has no stand-in for those yet.
-- `needs` is the pattern of the answers of a respondent who reported all that it gives.
-- inputs: fi_donors, fi_stand_ins, fi_matching
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
with gifts as (
    select items.item_set, donors.donor, list(distinct donors.item) as items
    from fi_donors as donors
    inner join {{ s.items_of(sets) }} as items on donors.item = items.item
    anti join fi_stand_ins as known on donors.item = known.item and donors.donor = known.donor
    where donors.rank = 1
    group by items.item_set, donors.donor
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
