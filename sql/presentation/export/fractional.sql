-- One row per respondent to an item, and per recipient and donor, with that donor's value.
-- A row's weight is w f, and in replicate k it is w(k) f(k). Any replicate-weight software then gives our variance.
-- inputs: {{ changes }}, fi_rows, fi_donors, fi_persons, fi_weights
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
with moved as (
    select recipient, rank, {{ wide.each("sum(if(replicate = {k}, amount, 0)) as f{k}", numbers) }}
    from {{ changes }}
    where item = {{ item.number }}
    group by recipient, rank
),

records as (
    select
        p.fi_person as person,
        coalesce(donors.rank, 0) as rank,
        if(donors.rank is null, 1, {{ s.fraction("donors.rank", imputation.point_donors) }}) as fraction,
        if(donors.rank > 1, givers.{{ item.name | ident }}, {{ v.column(item.name) }}) as donated_value
    from fi_rows as p
    left join fi_donors as donors on p.fi_person = donors.recipient and donors.item = {{ item.number }}
    left join fi_persons as givers on donors.donor = givers.fi_person
    where p.fi_file = 1
)

select
{% for name in names %}
    {{ v.column(name) }},
{% endfor %}
    records.donated_value as {{ layout.spelling(item.name) | ident }},
    records.rank as fi_rank,
    w.w0 * records.fraction as fi_weight,
{% for k in numbers %}
    w.w{{ k if k <= layout.replicate_count else 0 }} * (records.fraction + coalesce(moved.f{{ k }}, 0))
        as fi_w{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from records
inner join fi_persons as p on records.person = p.fi_person
inner join fi_weights as w on records.person = w.person
left join moved on records.person = moved.recipient and records.rank = moved.rank
order by records.person, records.rank
