-- One row per person and completed file: the items after imputation, and the incomes and poverty that follow.
-- inputs: {{ filled }}, fi_completed, fi_thresholds
{% import "macros/income.sql" as income %}
{% set own_income %}
other_income
{% for item in layout.plain_items if item.income %}
    + coalesce(item_{{ item.number }}, 0)
{% endfor %}
{% endset %}
with persons as (
    select * exclude (other_income{{ ", age" if persons.age }}), {{ income.rounded(own_income) }} as person_income
    from {{ filled }}
),

families as (
    select file, family, unit, {{ income.rounded("sum(person_income)") }} as family_income
    from persons
    group by file, family, unit
),

households as (
    select file, unit, {{ income.rounded("sum(family_income)") }} as household_income
    from families
    group by file, unit
),

{% if persons.age %}
-- The modified OECD scale: 1 for the first member, 0.5 for each other aged 14 or more, and 0.3 for each younger one.
scales as (
    select
        file,
        unit,
        if(count(age) = count(*), 1 + sum(if(age >= 14, 0.5, 0.3)) - if(max(age) >= 14, 0.5, 0.3), null)::double
            as equivalent_adults
    from {{ filled }}
    group by file, unit
),

{% endif %}
thresholds as (
{% if redrawn %}
    select person, poverty_threshold as threshold, null::boolean as published_poor from fi_completed
{% else %}
    select person, threshold, published_poor from fi_thresholds
{% endif %}
)

select
    persons.*,
    families.family_income,
    households.household_income,
    -- Where a published status disagrees, the threshold moves just far enough to agree with it.
    case
        when thresholds.published_poor then greatest(thresholds.threshold, families.family_income + 1e-6)
        when not thresholds.published_poor then least(thresholds.threshold, families.family_income)
        else thresholds.threshold
    end as poverty_threshold,
    {{ income.is_poor("families.family_income", "poverty_threshold") }} as poor
    {{ ", scales.equivalent_adults" if persons.age }}
from persons
{% if persons.age %}
inner join scales on persons.file = scales.file and persons.unit = scales.unit
{% endif %}
inner join families on persons.file = families.file and persons.family = families.family
inner join households on persons.file = households.file and persons.unit = households.unit
left join thresholds on persons.person = thresholds.person
