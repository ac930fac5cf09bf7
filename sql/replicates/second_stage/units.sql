-- One row per person: the unit of the second stage, how many of them its PSU has, and the two sampling fractions.
-- inputs: fi_persons, fi_sample, fi_design
{% import "macros/values.sql" as v %}
{% set f2 = replicates.second_stage.sampling_fraction %}
with placed as (
    select
        design.person,
        design.sampling_fraction as f1,
        {{ v.column(f2) if f2 is string else f2 | literal }}::double as f2,
        {{ v.column(replicates.psu) }}::varchar as psu_code,
        min(sample.position) over (partition by sample.part, design.psu) as psu,
        min(sample.position) over (partition by sample.part, design.psu, {{ v.column(replicates.second_stage.unit) }})
            as unit
    from fi_persons as p
    inner join fi_sample as sample on p.fi_person = sample.person
    inner join fi_design as design on p.fi_person = design.person
)

select placed.*, sizes.units
from placed
inner join (select psu, count(distinct unit) as units from placed group by psu) as sizes using (psu)
