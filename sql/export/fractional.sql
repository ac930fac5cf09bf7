-- One row per respondent to an item, and per recipient and donor, with that donor's value.
-- A row's weight is w f, and in replicate k it is w(k) f(k). Any replicate-weight software then gives our variance.
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
with changes as (
{% if method == "fractional" %}
    select recipient, rank, replicate, amount from fi_fraction_changes where item = {{ item.number }}
{% else %}
    select recipient, unnest([1, 2]) as rank, replicate, unnest([-amount, amount]) as amount
    from fi_changes
    where item = {{ item.number }}
{% endif %}
),

moved as (
    select recipient, rank, {{ wide.each("sum(if(replicate = {k}, amount, 0)) as f{k}", numbers) }}
    from changes
    group by recipient, rank
),

records as (
    select
        completed.person,
        coalesce(donors.rank, 0) as rank,
        if(donors.rank is null, 1, {{ s.fraction("donors.rank", imputation.point_donors) }}) as fraction,
        if(donors.rank > 1, donated.item_{{ item.number }}, completed.item_{{ item.number }}) as donated_value
    from fi_completed as completed
    left join fi_donors as donors on completed.person = donors.recipient and donors.item = {{ item.number }}
    left join fi_donated as donated on donors.recipient = donated.recipient and donors.rank = donated.rank
    where completed.file = 1
)

select
{% for name in names %}
    {{ v.column(name) }},
{% endfor %}
    records.donated_value as {{ layout.spelling(item.name) | ident }},
    records.rank as fi_rank,
    w.w0 * records.fraction as fi_weight,
{% for k in numbers %}
    w.w{{ k if method == "fractional" else 0 }} * (records.fraction + coalesce(moved.f{{ k }}, 0))
        as fi_w{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from records
inner join fi_persons as p on records.person = p.fi_person
inner join fi_weights as w on records.person = w.person
left join moved on records.person = moved.recipient and records.rank = moved.rank
order by records.person, records.rank
