-- One row per person and completed file: the items after imputation, and the incomes and poverty that follow.
-- inputs: {{ filled }}, fi_completed, fi_thresholds
{% import "macros/income.sql" as income %}
{% set own_income %}
other_income
{% for item in layout.plain_items if item.income %}
    + coalesce(item_{{ item.number }}, 0)
{% endfor %}
{% endset %}
with persons as materialized (
    select * exclude (other_income), {{ income.rounded(own_income) }} as person_income
    from {{ filled }}
),

families as (
    select
        file,
        family,
        unit,
{% if persons.age %}
        count(*) filter (where age >= 14) as older,
        count(*) filter (where age < 14) as younger,
        count(*) as members,
{% endif %}
        {{ income.rounded("sum(person_income)") }} as family_income
    from persons
    group by file, family, unit
),

households as (
    select
        file,
        unit,
{% if persons.age %}
        -- The modified OECD scale: 1 for the first member, 0.5 for each other aged 14 or more, and 0.3 for the rest.
        if(sum(older + younger) = sum(members),
            10 + 5 * sum(older) + 3 * sum(younger) - if(max(older) > 0, 5, 3), null) / 10 as equivalent_adults,
{% endif %}
        {{ income.rounded("sum(family_income)") }} as household_income
    from families
    group by file, unit
),

thresholds as (
{% if redrawn %}
    select person, poverty_threshold as threshold, null::boolean as published_poor from fi_completed
{% else %}
    select person, threshold, published_poor from fi_thresholds
{% endif %}
)

select
    persons.*{{ " exclude (age)" if persons.age }},
    families.family_income,
    households.household_income,
    -- Where a published status disagrees, the threshold moves just far enough to agree with it.
    case
        when thresholds.published_poor then greatest(thresholds.threshold, families.family_income + 1e-6)
        when not thresholds.published_poor then least(thresholds.threshold, families.family_income)
        else thresholds.threshold
    end as poverty_threshold,
    {{ income.is_poor("families.family_income", "poverty_threshold") }} as poor
    {{ ", households.equivalent_adults" if persons.age }}
from persons
inner join families on persons.file = families.file and persons.family = families.family
inner join households on persons.file = households.file and persons.unit = households.unit
left join thresholds on persons.person = thresholds.person
