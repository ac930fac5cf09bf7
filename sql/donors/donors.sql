-- One row per item and recipient: the donor just found, where the item has none of this rank yet.
-- inputs: {{ found }}, fi_sample, fi_donors
{% import "macros/status.sql" as s %}
select
    items.item,
    found.person as recipient,
    {{ rank }} as rank,
    found.donor,
    {{ origin | literal }} as origin,
    found.cell_level,
    {{ exact | literal }} as exact
from {{ found }} as found
inner join {{ s.items_of(sets) }} as items on found.item_set = items.item_set
inner join fi_sample as sample on found.person = sample.person
anti join (select * from fi_donors where rank = {{ rank }}) as known
    on items.item = known.item and found.person = known.recipient
where found.donor is not null and substr(sample.status, items.item, 1) = 'm'
