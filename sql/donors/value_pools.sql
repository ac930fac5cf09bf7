-- One row per respondent and cell, and per recipient with a published value but no first donor.
-- Their pool is now the respondents of one cell with one value: for a recipient, the value closest to its own.
-- A text or a whole record has no distance, so the closest is the next in sort order.
{% import "macros/values.sql" as v %}
{% import "macros/status.sql" as s %}
with everyone as (
    select person, pool, true as donates from fi_members
    union all
    select person, pool, false
    from fi_wanted
    where person not in (select recipient from fi_donors where rank = 1 and item in ({{ items | join(", ", "number") }}))
),

valued as (
    select
        everyone.*,
{% if items | length == 1 and items[0].numeric %}
        {{ v.column(items[0].name) }}::double as amount
{% else %}
        dense_rank() over (partition by everyone.pool order by {{ v.names(items | map(attribute="name") | list, "p") }})
            as amount
{% endif %}
    from everyone
    inner join fi_persons as p on everyone.person = p.fi_person
    where coalesce({% for item in items %}{{ v.column(item.name) }}::varchar, {% endfor %}null) is not null
),

neighbours as (
    select
        *,
        max(amount) filter (where donates) over (partition by pool order by amount range unbounded preceding) as below,
        min(amount) filter (where donates) over (
            partition by pool order by amount range between current row and unbounded following
        ) as above
    from valued
)

select
    person,
    donates,
    pool as cell,
    dense_rank() over (order by pool, coalesce(if(above - amount < amount - below, above, below), above)) as pool
from neighbours
