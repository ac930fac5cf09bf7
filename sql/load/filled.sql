-- One row per recipient in the donor file whose value is neither blank nor flagged,
-- with whether it is the first donor's.
-- inputs: fi_persons, fi_given_donors
with reported as (
    select
{% for item in layout.items %}
        case when not coalesce({{ layout.sql(flags[loop.index0]) }}::boolean, false) then {{ item.name | ident }} end
            as fi_value_{{ item.number }},
{% endfor %}
        fi_person as recipient
    from fi_persons
),

filled as materialized (
    select *
    from fi_given_donors
    inner join reported using (recipient)
    where
        rank = 1
        and case item
{% for item in layout.items %}
            when {{ item.number }} then fi_value_{{ item.number }} is not null
{% endfor %}
        end
)

select
    filled.item,
    filled.recipient,
    filled.item_name || ' of ' || filled.recipient_id::varchar as about,
    case filled.item
{% for item in layout.items %}
        when {{ item.number }} then filled.fi_value_{{ item.number }} = donors.{{ item.name | ident }}
{% endfor %}
    end as is_donors
from fi_persons as donors
inner join filled on donors.fi_person = filled.donor
