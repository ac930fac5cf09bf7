-- One row per use u of a donor: each of its recipients, and the donor itself.
--   items    those that a recipient takes from the donor; NULL for the donor, whose use is of all that it gives
--   s        the person's sampling fraction in the design's fpc
--   m        1 for a recipient, and q (1 - s) for the donor. q is the share released, for an inferred donor
--   cluster  the PSU where the study names one, or else the household, or else the person
--   swing    times the class's shift in a replicate, this is g, the design's factor less 1
-- inputs: fi_donors, fi_design, fi_switches
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with links as not materialized (
    select * from fi_donors
    where rank = 1 and item in {{ s.numbers(items) }}
),

uses as (
    select donor, recipient as person, list(item) as items, 1 as q
    from links
    group by donor, recipient
    union all
    select donor, donor, null, if(bool_or(origin = 'inferred'), {{ imputation.released | literal }}, 1)
    from links
    group by donor
)

select
    {{ switches.unused("row_number() over (order by uses.donor, uses.person)", "fi_switches", "switch", part) }}
        as switch,
    uses.donor,
    uses.person,
    uses.items,
    design.psu as cluster,
    design.sampling_fraction as s,
    design.factor_class,
    design.amplitude * uses.q as swing,
    if(uses.person = uses.donor, uses.q * (1 - s), 1) as m
from uses
inner join fi_design as design on uses.person = design.person
