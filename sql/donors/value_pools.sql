-- One row per recipient with a published value but no first donor, and per respondent of its cell.
-- Their pool is now the respondents of one cell with one value: for a recipient, the value closest to its own.
-- A whole record is compared on the items that were published for the recipient, which `pattern` marks: by their sum if
-- all are amounts. Text has no distance, so there the closest is the next in sort order.
{% import "macros/values.sql" as v %}
{% import "macros/status.sql" as s %}
{% macro compared(item, place) %}if(substr(everyone.pattern, {{ place }}, 1) = '1', {{ v.column(item.name) }}, null){% endmacro %}
with recipients as (
    select
        wanted.person,
        wanted.pool,
        concat(
{% for item in items %}
            if({{ s.has("m", [item], "wanted.status") }} and {{ v.column(item.name) }} is not null, '1', '0'){{ "," if not loop.last }}
{% endfor %}
        ) as pattern
    from fi_wanted as wanted
    inner join fi_persons as p on wanted.person = p.fi_person
    where wanted.person not in (select recipient from fi_donors where rank = 1 and item in ({{ items | join(", ", "number") }}))
),

everyone as (
    select person, pool, pattern, false as donates from recipients where contains(pattern, '1')
    union all
    select members.person, members.pool, patterns.pattern, true
    from fi_members as members
    inner join (select distinct pool, pattern from recipients where contains(pattern, '1')) as patterns
        on members.pool = patterns.pool
),

valued as (
    select
        everyone.*,
{% if items | rejectattr("numeric") | list %}
        dense_rank() over (
            partition by everyone.pool, everyone.pattern
            order by {% for item in items %}{{ compared(item, loop.index) }}{{ ", " if not loop.last }}{% endfor %}

        ) as amount
{% else %}
        0::double{% for item in items %} + coalesce({{ compared(item, loop.index) }}, 0){% endfor %} as amount
{% endif %}
    from everyone
    inner join fi_persons as p on everyone.person = p.fi_person
),

neighbours as (
    select
        *,
        max(if(donates, amount, null)) over (partition by pool, pattern order by amount range unbounded preceding) as below,
        min(if(donates, amount, null)) over (partition by pool, pattern order by amount desc range unbounded preceding) as above
    from valued
)

select
    person,
    donates,
    dense_rank() over (order by neighbours.pool, pattern, coalesce(if(above - amount < amount - below, above, below), above))
        as pool
from neighbours
