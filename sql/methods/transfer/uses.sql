-- One row per recipient j, donor and stand-in m, with the items that j takes from that donor.
-- s is a person's sampling fraction in the design's fpc.
-- inputs: fi_donors, fi_design, fi_switches
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with uses as (
    select donor, recipient as person, list(item) as items, unnest([1, 2]) as m
    from fi_donors
    where rank = 1 and item in {{ s.numbers(items) }}
    group by donor, recipient
)

select
    uses.*,
    {{ switches.unused("row_number() over (order by uses.donor, uses.person, m)", "fi_switches", "switch", part) }}
        as switch,
    recipients.sampling_fraction as s_j,
    donors.sampling_fraction as s_d
from uses
inner join fi_design as recipients on uses.person = recipients.person
inner join fi_design as donors on uses.donor = donors.person
