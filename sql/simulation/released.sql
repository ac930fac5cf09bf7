-- One row per person in a public file: a share q of each sample's households, spread evenly along its sort order,
-- with the imputed values filled in and flagged, no donor ids, and weights raised by 1/q.
-- inputs: fi_sample, fi_rows
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
with households as (
    select
        sample.household,
        row_number() over (partition by p.fi_sample order by sample.household) * {{ released | literal }}
        + {{ v.lot(seed, "'released:' || p.fi_sample") }} / 2 ** 62 as reached
    from fi_sample as sample
    inner join fi_rows as p on sample.person = p.fi_person
    group by p.fi_sample, sample.household
)

select
{% for name in names %}
    p.{{ name | ident }}{{ " / " ~ released | literal if name | lower == weight | lower }} as {{ name | ident }},
{% endfor %}
{% for item in layout.items %}
    {{ s.has("m", [item], "sample.status") }} as fi_flag_{{ item.number }}{{ "," if not loop.last }}
{% endfor %}
from fi_rows as p
inner join fi_sample as sample on p.fi_person = sample.person
inner join households on sample.household = households.household
where floor(households.reached) > floor(households.reached - {{ released | literal }})
order by p.fi_person
