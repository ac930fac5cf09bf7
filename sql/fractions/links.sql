-- One row per recipient of the item and donor, with the donor's fraction f in the point estimate.
{% import "macros/status.sql" as s %}
select
    recipient,
    rank,
    donor,
    {{ s.fraction("rank", imputation.point_donors) }} as fraction
from fi_donors
where item = {{ item.number }}
