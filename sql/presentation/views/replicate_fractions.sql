-- One row per item, recipient, donor and replicate in which the fraction moves.
-- inputs: fi_fraction_changes, fi_items, fi_sample
{% import "macros/status.sql" as s %}
{% set fraction = s.fraction("changes.rank", imputation.point_donors if imputation else 1) %}
select
    items.name as item,
    recipients.id as recipient,
    changes.rank as rank,
    givers.id as donor,
    changes.replicate as replicate,
    {{ fraction }} as fraction,
    {{ fraction }} + changes.amount as replicate_fraction
from fi_fraction_changes as changes
inner join fi_items as items on changes.item = items.item
inner join fi_sample as recipients on changes.recipient = recipients.person
inner join fi_sample as givers on changes.donor = givers.person
