-- One row per item, recipient and rank that the donor file gives, up to the number of donors in use.
-- inputs: fi_given_donors
-- split by: recipient
select
    item,
    recipient,
    rank,
    donor,
    'given' as origin
from fi_given_donors
where rank <= {{ layout.donor_count }}
