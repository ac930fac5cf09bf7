-- One row per recipient with published values but no first donor, and per respondent of its cell.
-- Their pool is now the respondents of one cell with one value: for a recipient, the value closest to its own.
-- Several items are compared on those that were published for the recipient, which `pattern` marks: by their sum if
-- all are amounts. Text has no distance, so there the closest is the next in sort order.
-- inputs: fi_donors, {{ pools }}_placed, fi_persons, {{ pools }}_respondents
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
with served as (
    select items.item_set, donors.recipient as person
    from fi_donors as donors
    inner join {{ s.items_of(sets) }} as items on donors.item = items.item
    where donors.rank = 1
),

recipients as (
    select
        placed.item_set,
        placed.person,
        placed.pool,
        case placed.item_set
{% for items in sets %}
            when {{ items[0].number }} then concat(
    {% for item in items %}
                if({{ s.has("m", [item], "placed.status") }} and {{ v.column(item.name) }} is not null, 'r', '_'),
    {% endfor %}
                ''
            )
{% endfor %}
        end as pattern
    from {{ pools }}_placed as placed
    inner join fi_persons as p on placed.person = p.fi_person
    anti join served on placed.item_set = served.item_set and placed.person = served.person
    where contains(pattern, 'r')
),

everyone as (
    select item_set, person, pool, pattern, false as donates from recipients
{% for cell in imputation.cells %}
    union all
    select asked.item_set, respondents.person, asked.pool, asked.pattern, true
    from {{ pools }}_respondents as respondents
    inner join (select distinct item_set, pool, pattern from recipients) as asked
        on respondents.pool_{{ loop.index }} = asked.pool and respondents.answers like asked.pattern
{% endfor %}
),

valued as materialized (
    select
        everyone.*,
        case everyone.item_set
{% for items in sets %}
    {% if items | rejectattr("numeric") | list %}
            when {{ items[0].number }} then dense_rank() over (
                partition by everyone.pool, everyone.pattern order by {{ search.asked(items, "everyone.pattern") }}
            )
    {% else %}
            when {{ items[0].number }} then 0::double
        {% for item in items %}
                + if(substr(everyone.pattern, {{ loop.index }}, 1) = 'r', {{ v.column(item.name) }}::double, 0)
        {% endfor %}
    {% endif %}
{% endfor %}
        end as amount
    from everyone
    inner join fi_persons as p on everyone.person = p.fi_person
),

neighbours as (
    select
        *,
        max(if(offered, amount, null)) over (alike order by amount asc range unbounded preceding) as below,
        min(if(offered, amount, null)) over (alike order by amount desc range unbounded preceding) as above
    from (
        select pool, pattern, amount, bool_or(donates) as offered, not bool_and(donates) as sought
        from valued
        group by pool, pattern, amount
    ) as amounts
    window alike as (partition by pool, pattern)
),

closest as materialized (
    select pool, pattern, amount, coalesce(if(above - amount < amount - below, above, below), above) as closest
    from neighbours
    where sought
)

select item_set, person, donates, hash(pool, pattern, closest) as pool
from valued
inner join closest using (pool, pattern, amount)
where not donates
union all
select item_set, person, donates, hash(pool, pattern, amount)
from valued
semi join (select pool, pattern, closest as amount from closest) as chosen using (pool, pattern, amount)
where donates
