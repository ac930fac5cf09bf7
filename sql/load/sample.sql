-- One row per person: the roles that the study gives to the file's columns, under fixed names.
-- position   place in the study's sort order; a household or family is numbered by its first member's
-- unit       the persons whose incomes are summed together
-- status     one letter per item: r respondent, m recipient, o observed but not a donor, - outside the universe
{% import "macros/values.sql" as v %}
{% set has_given = imputation and imputation.donors %}
with roles as (
    select
        p.fi_person as person,
        {{ v.column(persons.id, "p.fi_person") }}::varchar as id,
        {{ v.column(persons.household, "p.fi_person") }} as household_code,
        {{ v.column(poverty.family if poverty else none) }} as family_code,
        coalesce({{ v.column(persons.householder) }}::boolean, false) as is_householder,
        {{ v.column(persons.weight, "p.fi_weight" if facilities else "1") }}::double as initial_weight,
        {{ v.column(persons.partition) }}::varchar as part,
{% for item in layout.items %}
        case
            when not coalesce({{ layout.sql(universes[loop.index0]) }}::boolean, false) then '-'
            when p.{{ item.name | ident }} is null or {{ layout.sql(flags[loop.index0]) }}::boolean then 'm'
    {% if imputation.follow_up %}
            when not coalesce({{ layout.sql(imputation.follow_up.sampled) }}::boolean, false) then 'o'
    {% endif %}
            else 'r'
        end as status_{{ item.number }},
{% endfor %}
        row_number() over (
            order by {{ v.names(persons.order + ([persons.household] if persons.household else []) + ["fi_person"], "p") }}
        ) as position
    from fi_persons as p
)
{% if has_given %}

-- A person to whom the donor file gives donors is a recipient, even where the value is already filled in.
, listed as (
    select
        recipient,
        list(item) as items
    from fi_given_donors
    where rank = 1
    group by recipient
)
{% endif %}

, numbered as (
    select
        *,
        min(position) over (partition by household_code) as household,
{% if poverty and poverty.family %}
        min(position) over (partition by {{ "household_code, " if persons.household }}family_code) as family
{% else %}
        household as family
{% endif %}
    from roles
)

select
    person,
    id,
    position,
    household,
    family,
    {{ "household" if persons.household else "family" }} as unit,
    is_householder,
    initial_weight,
    concat(
{% for item in layout.items %}
    {% if has_given %}
        if(status_{{ item.number }} = 'r' and list_contains(items, {{ item.number }}), 'm', status_{{ item.number }}),
    {% else %}
        status_{{ item.number }},
    {% endif %}
{% endfor %}
        ''
    ) as status,
    {{ v.lot(seed, "id") }} as lot,
    part
from numbered
{% if has_given %}
left join listed on person = recipient
{% endif %}
