-- One row per person: the replicate weights stretched by its group's factor, w + factor * (w(k) - w).
-- inputs: fi_persons, fi_applied, fi_weights
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
with factors as (
    select p.fi_person as person, coalesce(applied.factor, 1) as factor
    from fi_persons as p
    left join fi_applied as applied
        on applied.by_values = [
            {% for name in variance.inflation.by %}
            {{ v.column(name) }}::varchar{{ "," if not loop.last }}
            {% endfor %}
        ]::varchar[]
)

select
    w.person,
    {{ wide.each("w.w0 + factors.factor * (w.w{k} - w.w0) as w{k}", [0] + layout.replicates) }}
from fi_weights as w
inner join factors on w.person = factors.person
