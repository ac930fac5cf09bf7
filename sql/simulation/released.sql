-- One row per person in a public file: a share q of the sample's households, spread evenly along its sort order,
-- with the imputed values filled in and flagged, no donor ids, and weights raised by 1/q.
-- inputs: fi_sample, fi_rows, fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
with households as (
    select
        household,
        row_number() over (order by household) * {{ released | literal }} + {{ v.lot(seed, "'released'") }} / 2 ** 62
            as reached
    from fi_sample
    group by household
)

select
{% for name in layout.columns %}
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
