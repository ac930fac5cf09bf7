-- One row per facility on the frame: its sample, and how many records it would get if imputed to.
-- That number keeps the sampling rate of its `rate_by` group (Beaghen 2013, section 2.3.4).
-- inputs: fi_extended, fi_facilities_file
{% import "macros/values.sql" as v %}
with sampled as (
    select {{ v.key(facilities.id | ident) }} as fi_facility, count(*) as fi_persons
    from fi_extended
    group by fi_facility
),

frame as (
    select
        *,
        {{ v.key(facilities.id | ident) }} as fi_facility,
        {{ facilities.population | ident }}::double as fi_population
    from fi_facilities_file
)

select
    frame.* exclude (fi_file),
    coalesce(sampled.fi_persons, 0) as fi_sampled,
    greatest(1, round(frame.fi_population * sum(fi_sampled) over rate / sum(frame.fi_population) over rate))::bigint
        as fi_needed,
    fi_sampled = 0 and frame.fi_population >= {{ facilities.large | literal }} as fi_chosen,
    {{ v.lot(seed, "frame.fi_facility") }} as fi_lot
from frame
left join sampled on frame.fi_facility = sampled.fi_facility
window rate as (partition by {{ v.names(facilities.rate_by, "frame") }})
