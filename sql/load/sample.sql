-- One row per person: the roles that the study gives to the file's columns, under fixed names.
-- position   place in the study's sort order; a household or family is numbered by its first member's
-- unit       the persons whose incomes are summed together
-- status     one letter per item: r respondent, m recipient, o observed but not a donor, - outside the universe
-- inputs: fi_persons, fi_filled
-- split by: person
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% set has_given = imputation and imputation.donors %}
with roles as materialized (
    select
        p.fi_person as person,
        {{ v.column(persons.id, "p.fi_person") }}::varchar as id,
        {{ v.column(persons.household, "p.fi_person") }} as household_code,
        {{ v.column(poverty.family if poverty else none, "0") }} as family_code,
        -- Family codes count within a household, if there are households.
        {{ v.column(persons.household, "0" if poverty and poverty.family else "p.fi_person") }} as home,
        coalesce({{ v.column(persons.householder) }}::boolean, false) as is_householder,
        {{ v.column(persons.weight, "p.fi_weight" if facilities else "1") }}::double as initial_weight,
        {{ v.column(persons.partition) }}::varchar as part,
{% for item in layout.items %}
        case
            when not coalesce({{ layout.sql(universes[loop.index0]) }}::boolean, false) then '-'
    {% if weighting and weighting.nonresponse %}
            when not {{ s.responded(weighting, layout) }} then '-'
    {% endif %}
    {% if persons.weight and not has_given %}
            when {{ v.column(persons.weight) }} = 0 then '-'
    {% endif %}
            when p.{{ item.name | ident }} is null or {{ layout.sql(flags[loop.index0]) }}::boolean then 'm'
    {% if imputation.follow_up %}
            when not coalesce({{ layout.sql(imputation.follow_up.sampled) }}::boolean, false) then 'o'
    {% endif %}
            when not coalesce({{ layout.sql(imputation.donor_where or "true") }}::boolean, false) then 'o'
            else 'r'
        end as status_{{ item.number }},
{% endfor %}
        row_number() over (
            order by {{ v.names(persons.order + ([persons.household] if persons.household else []) + ["fi_person"],
                "p") }}
        ) as position
    from fi_persons as p
)
{% if has_given %}

-- A person to whom the donor file gives donors is a recipient, even where the value is already filled in.
, listed as (
    select
        recipient,
        list(item) as items
    from fi_filled
    group by recipient
)
{% endif %}

, households as (
    select household_code, min(position) as household from roles group by household_code
)

, families as (
    select home, family_code, min(position) as family from roles group by home, family_code
)

, numbered as (
    select roles.*, households.household, families.family
    from roles
    inner join households on roles.household_code is not distinct from households.household_code
    inner join families
        on roles.home is not distinct from families.home and roles.family_code is not distinct from families.family_code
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
    part
from numbered
{% if has_given %}
left join listed on person = recipient
{% endif %}
