-- One row per person: the stratum and the sampling unit that the study names.
-- A self-representing unit has no stratum, because it is compared with its neighbours in the sort order.
{% import "macros/values.sql" as v %}
{% set named = replicates.group or replicates.psu %}
with persons as (
    select
        p.fi_person as person,
        {{ v.column(replicates.stratum, "1") }} as stratum,
        {{ v.column(named) }} as named_unit,
        coalesce({{ layout.sql(replicates.self_representing or (replicates.method == "sdr") | literal) }}::boolean, false)
            as self_representing,
        {{ v.column(replicates.sampling_fraction) if replicates.sampling_fraction is string
            else (replicates.sampling_fraction or 0) | literal }}::double
            as sampling_fraction
    from fi_persons as p
)

select
    persons.person,
    sample.position,
    persons.self_representing,
    persons.sampling_fraction,
{% if replicates.method == "half-samples" %}
    if(persons.self_representing, null, persons.stratum) as stratum,
    if(persons.self_representing, sample.household::varchar, {{ "persons.named_unit::varchar" if named else "''" }}) as unit
{% else %}
    persons.stratum,
    {{ "persons.named_unit" if named else "sample.household" }} as unit
{% endif %}
from persons
inner join fi_sample as sample on persons.person = sample.person
