-- One row per recipient with published values but no first donor, and per respondent of its cell.
-- Their pool is now the respondents of one cell with one value: for a recipient, the value closest to its own.
-- Several items are compared on those that were published for the recipient, which `fi_pattern` marks: by their sum
-- if all are amounts. Text has no distance, so there the closest is the next in sort order.
-- inputs: fi_donors, {{ pools }}_placed, fi_persons, {{ pools }}_respondents
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
{% set levels = range(1, imputation.cells | length + 1) %}
with served as (
    select item_set, recipient as person
    from {{ s.in_sets("fi_donors", sets) }} as donors
    where rank = 1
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
        end as fi_pattern
    from {{ pools }}_placed as placed
    inner join fi_persons as p on placed.person = p.fi_person
    anti join served on placed.item_set = served.item_set and placed.person = served.person
    where contains(fi_pattern, 'r')
),

asked as materialized (
    select pool, fi_pattern, hash(pool, fi_pattern) as kind, {{ search.asks("fi_pattern", sets[0]) }}
    from recipients
    group by pool, fi_pattern
),

everyone as (
    select item_set, person, false as donates, asked.*
    from recipients
    inner join asked on recipients.pool = asked.pool and recipients.fi_pattern = asked.fi_pattern
    union all
    select respondents.item_set, respondents.person, true, asked.*
    from (
        select item_set, person, answers, unnest([{{ wide.each("pool_{k}", levels) }}]) as pool
        from {{ pools }}_respondents
    ) as respondents
    inner join asked on respondents.pool = asked.pool and respondents.answers like asked.fi_pattern
),

valued as materialized (
    select
        everyone.item_set,
        everyone.person,
        everyone.donates,
        everyone.kind,
        case everyone.item_set
{% for items in sets %}
    {% if items | rejectattr("numeric") | list %}
            when {{ items[0].number }} then dense_rank() over (
                partition by everyone.kind order by {{ search.asked(items, "everyone") }}
            )
    {% else %}
            when {{ items[0].number }} then 0::double
        {% for item in items %}
                + if(everyone.asks_{{ loop.index }}, {{ v.column(item.name) }}::double, 0)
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
        last_value(offer ignore nulls) over (alike rows unbounded preceding) as below,
        first_value(offer ignore nulls) over (alike rows between current row and unbounded following) as above
    from (
        select kind, amount, if(bool_or(donates), amount, null) as offer, not bool_and(donates) as sought
        from valued
        group by kind, amount
    ) as amounts
    window alike as (partition by kind order by amount)
),

closest as materialized (
    select kind, amount, coalesce(if(above - amount < amount - below, above, below), above) as closest
    from neighbours
    where sought
)

select item_set, person, donates, hash(kind, closest) as pool
from valued
inner join closest using (kind, amount)
where not donates
union all
select item_set, person, donates, hash(kind, amount)
from valued
semi join (select kind, closest as amount from closest) as chosen using (kind, amount)
where donates
