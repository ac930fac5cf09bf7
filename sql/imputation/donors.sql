-- One row per item and recipient: the donor just found, where the item has none of this rank yet.
-- inputs: {{ found }}, fi_sample, fi_donors
{% import "macros/status.sql" as s %}
select
    found.item,
    found.person as recipient,
    {{ rank }} as rank,
    found.donor,
    {{ origin | literal }} as origin,
    found.cell_level,
    {{ exact | literal }} as exact
from {{ s.lacked(found, sets) }} as found
anti join (select * from fi_donors where rank = {{ rank }}) as known
    on found.item = known.item and found.person = known.recipient
