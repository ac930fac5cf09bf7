-- One row per recipient in the donor file whose value is neither blank nor flagged,
-- with whether it is the first donor's.
-- inputs: fi_persons, fi_given_donors
{% for item in layout.items %}
select
    listed.item,
    listed.recipient,
    listed.item_name || ' of ' || listed.recipient_id::varchar as about,
    filled.reported = donors.{{ item.name | ident }} as is_donors
from (
    select fi_person, {{ item.name | ident }} as reported
    from fi_persons
    where {{ item.name | ident }} is not null and not coalesce({{ layout.sql(flags[loop.index0]) }}::boolean, false)
) as filled
inner join fi_given_donors as listed
    on filled.fi_person = listed.recipient and listed.item = {{ item.number }} and listed.rank = 1
inner join fi_persons as donors on listed.donor = donors.fi_person
{{ "union all" if not loop.last }}
{% endfor %}
