-- One row per person and completed file: the items after imputation, and the income from the other columns.
-- File m takes every recipient's donor m. A value that is already published stays, except in a repeated imputation.
-- inputs: fi_redraws, fi_donors, fi_persons, fi_sample
{% import "macros/values.sql" as v %}
{% set items = layout.plain_items %}
{% set imputed = items | map(attribute="name") | map("lower") | list %}
with links as (
{% if redrawn %}
    select item, recipient, draw as file, donor from fi_redraws
{% else %}
    select item, recipient, rank as file, donor from fi_donors
    where rank <= {{ files }}
{% endif %}
),

donated as (
    select
{% for item in items %}
        max(if(links.item = {{ item.number }}, {{ v.column(item.name) }}, null)) as item_{{ item.number }},
{% endfor %}
        links.recipient,
        links.file
    from fi_persons as p
    inner join links on p.fi_person = links.donor
    group by links.recipient, links.file
)

select
    files.file,
    sample.person,
    sample.family,
    sample.unit,
{% for item in items %}
    {% if redrawn %}
    coalesce(donated.item_{{ item.number }}, {{ v.column(item.name) }}) as item_{{ item.number }},
    {% else %}
    coalesce({{ v.column(item.name) }}, donated.item_{{ item.number }}) as item_{{ item.number }},
    {% endif %}
{% endfor %}
{% if persons.age %}
    {{ v.column(persons.age) }} as age,
{% endif %}
    0::double
{% for name in layout.income if name | lower not in imputed %}
    + coalesce({{ v.column(name) }}, 0)
{% endfor %}
        as other_income
from fi_sample as sample
inner join fi_persons as p on sample.person = p.fi_person
cross join (select unnest(range(1, {{ files + 1 }}))::integer as file) as files
left join donated on sample.person = donated.recipient and files.file = donated.file
