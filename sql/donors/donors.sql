-- One row per item, recipient and rank: the donors just found.
select
    items.item,
    found.person as recipient,
    {{ rank }} as rank,
    found.donor,
    {{ origin | literal }} as origin,
    found.cell_level
from fi_search as found
cross join fi_items as items
where
    items.item in ({{ items | join(", ", "number") }})
    and substr(found.status, items.item, 1) = 'm'
{% if items | length > 1 %}
    and (items.item, found.person) not in (select (item, recipient) from fi_donors where rank = {{ rank }})
{% endif %}
