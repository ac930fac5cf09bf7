-- One row per item, recipient and series of Fay's (1999) section 3.2, with the replicate in which it takes its second
-- donor.
--   series 1, coefficient 1       a replicate per first donor
--   series 2, coefficient -1/2    a replicate per ordered pair of donors that has several recipients
--   series 3, coefficient 1/2     a replicate per recipient of such a pair
-- With [variance] series = n, the units of each series are dealt over n replicates.
-- inputs: fi_donors
with pairs as (
    select
        item,
        recipient,
        max(case when rank = 1 then donor end) as first_donor,
        max(case when rank = 2 then donor end) as second_donor
    from fi_donors
    group by item, recipient
),

shared as (
    select * from pairs
    window in_pair as (partition by first_donor, second_donor)
    qualify min(recipient) over in_pair < max(recipient) over in_pair
),

units as (
    select item, recipient, 1 as series, dense_rank() over (order by first_donor) as unit from pairs
    union all
    select item, recipient, 2, dense_rank() over (order by first_donor, second_donor) from shared
    union all
    select item, recipient, 3, dense_rank() over (order by recipient, first_donor, second_donor) from shared
)

select
    item,
    recipient,
    [1, -0.5, 0.5][series] as coefficient,
{% if variance.series %}
    (series - 1) * {{ variance.series }} + (unit - 1) % {{ variance.series }} + 1 + {{ layout.replicate_count }}
        as replicate
{% else %}
    dense_rank() over (order by series, unit) + {{ layout.replicate_count }} as replicate
{% endif %}
from units
