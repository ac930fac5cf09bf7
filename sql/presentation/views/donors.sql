-- One row per item, recipient and rank.
-- inputs: fi_donors, fi_items, fi_sample
{% import "macros/status.sql" as s %}
select
    items.name as item,
    recipients.id as recipient,
    links.rank as rank,
    givers.id as donor,
    {{ s.fraction("links.rank", imputation.point_donors if imputation else 1) }} as fraction,
    links.origin as origin,
    links.cell_level as cell_level
from fi_donors as links
inner join fi_items as items on links.item = items.item
inner join fi_sample as recipients on links.recipient = recipients.person
inner join fi_sample as givers on links.donor = givers.person
