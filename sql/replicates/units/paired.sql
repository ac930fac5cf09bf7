-- One row per person: a variance stratum and group, formed as in Kim, Fuller and Bell, section 5.2, step 1.
-- An area's sorted households are cut into runs of even length. A lottery turns each area's strata and groups, so
-- that small areas and unpaired households spread over all the replicates.
-- inputs: fi_sample, fi_persons
{% import "macros/values.sql" as v %}
{% set strata = replicates.strata %}
{# A simulation's samples have a column that keeps them apart. #}
{% set area = weighting.area if weighting and weighting.area else "fi_sample" if "fi_sample" in layout.columns
    else none %}
with households as (
    select
        sample.household,
        {{ v.column(area, "''") }}::varchar as area
    from fi_sample as sample
    inner join fi_persons as p on sample.person = p.fi_person
    where sample.position = sample.household
),

sorted as (
    select
        household,
        area,
        row_number() over (partition by area order by household) - 1 as place,
        greatest(count(*) over (partition by area) // 2, 1) as pairs
    from households
),

runs as (
    select
        *,
        -- An unpaired last household joins the last run.
        least(place // 2, pairs - 1) * least({{ strata }}, pairs) // pairs as run
    from sorted
),

folded as (
    select
        household,
        area,
        run,
        place - min(place) over in_run as step,
        count(*) over in_run as length,
        (length + 1) // 2 as half,
        -- The first half ascending, then the second half descending.
        if(step < half, step, half + length - 1 - step) as deal
    from runs
    window in_run as (partition by area, run)
),

lots as (
    select area, {{ v.lot(seed, "area") }} as lot
    from households
    group by area
)

select
    sample.person,
    sample.position,
    sample.household as psu,
    false as self_representing,
    0.0 as sampling_fraction,
    (folded.run + lots.lot // 2) % {{ strata }} + 1 as stratum,
    (folded.deal + lots.lot) % 2 + 1 as unit
from fi_sample as sample
inner join folded on sample.household = folded.household
inner join lots on folded.area = lots.area
