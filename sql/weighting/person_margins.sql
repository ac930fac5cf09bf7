-- One row per responding person: the weighting area, and the margin in each dimension.
-- The initial weight and replicate factor are repeated here, so that the final weights read only this table of persons.
-- Under calibration, a `cell` is the persons whose factor is the same.
-- inputs: fi_persons, fi_sample, fi_margins, fi_responses
-- split by: person
{% import "macros/factors.sql" as factors %}
{% import "macros/values.sql" as v %}
with placed as (
    select
        p.fi_person as person,
{% for name in weighting.dimensions %}
        m{{ loop.index }}.margin as margin_{{ loop.index }},
{% endfor %}
        m1.area,
        initial.* exclude (person)
{% if weighting.nonresponse %}
        , responses.response_class
{% endif %}
{% for name in weighting.dimensions if name | lower in layout.calibrated_amounts %}
        , {{ v.column(name) }}::double as amount_{{ weighting.dimensions.index(name) + 1 }}
{% endfor %}
        , sample.household
    from fi_persons as p
    inner join fi_sample as sample on p.fi_person = sample.person
    inner join (
{{ factors.initial(layout) }}
    ) as initial on p.fi_person = initial.person
{% if weighting.nonresponse %}
    inner join fi_responses as responses on p.fi_person = responses.person and responses.responded
{% endif %}
{% for name in weighting.dimensions %}
    inner join fi_margins as m{{ loop.index }}
        on
            m{{ loop.index }}.dimension = {{ loop.index }}
            and m{{ loop.index }}.area_code || chr(31) || m{{ loop.index }}.category
            = {{ v.column(weighting.area, "'all'") }}::varchar || chr(31)
            || {{ "''" if name | lower in layout.calibrated_amounts else v.column(name) }}::varchar
{% endfor %}
)

select
    * exclude (household)
{% if weighting.calibration %}
    , dense_rank() over (order by area, {{ "household" if weighting.household else keys | join(", ") }})::integer
        as cell
{% endif %}
from placed
