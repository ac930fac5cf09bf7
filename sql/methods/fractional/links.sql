-- One row per item, recipient and donor, with the donor's fraction f in the point estimate,
-- and the jackknife replicate that deletes each of the two.
-- inputs: fi_donors, fi_design
{% import "macros/status.sql" as s %}
select
    donors.item,
    donors.recipient,
    donors.rank,
    donors.donor,
    donors.origin,
    {{ s.fraction("donors.rank", imputation.point_donors) }} as fraction,
    givers.deleted_in,
    recipients.deleted_in as recipient_deleted_in
from fi_donors as donors
inner join fi_design as givers on donors.donor = givers.person
inner join fi_design as recipients on donors.recipient = recipients.person
where donors.item in {{ s.numbers(items) }}
