-- One row per listed recipient whose value is neither blank, flagged, nor the first donor's.
with listed as (
    select item, recipient, donor, item_name, recipient_id from fi_given_donors where rank = 1
)
{% for item in layout.items %}

{{ "union all" if not loop.first }}
select
    {{ ("column 'recipient' has persons who reported a value" ~ (" other than their first donor's" if imputation.point_donors == 1 else "") ~ "; blank it, or mark it with [imputation] `flags`") | literal }} as finding,
    listed.item_name || ' of ' || listed.recipient_id::varchar as example
from (
    select fi_person, {{ item.name | ident }} as reported
    from fi_persons
    where {{ item.name | ident }} is not null and not coalesce({{ layout.sql(flags[loop.index0]) }}::boolean, false)
) as filled
inner join listed on filled.fi_person = listed.recipient and listed.item = {{ item.number }}
inner join fi_persons as donors on listed.donor = donors.fi_person
where filled.reported <> donors.{{ item.name | ident }} or {{ imputation.point_donors }} > 1
{% endfor %}
