-- One row per person and completed file: the items after imputation, and the incomes and poverty that follow.
-- File m takes every recipient's donor m. A value that is already published stays, except in a repeated imputation.
-- Incomes are rounded to six decimals, so that the order of addition cannot move one across a threshold.
{% import "macros/values.sql" as v %}
{% set imputed = layout.items | selectattr("income") | list %}
{% set reported = layout.income | map("lower") | reject("in", imputed | map(attribute="name") | map("lower") | list) | list %}
with filled as (
    select
        files.file,
        sample.person,
        sample.family,
        sample.household,
        sample.unit,
{% for item in layout.items %}
    {% set own, given = v.column(item.name), "donated.item_" ~ item.number %}
        coalesce({{ given ~ ", " ~ own if redrawn else own ~ ", " ~ given }}) as item_{{ item.number }},
{% endfor %}
        0::double{% for name in reported %} + coalesce({{ v.column(name) }}, 0){% endfor %} as reported
    from fi_sample as sample
    inner join fi_persons as p on sample.person = p.fi_person
    cross join (select unnest(range(1, {{ files + 1 }}))::integer as file) as files
{% if layout.items %}
    left join {{ "fi_redonated" if redrawn else "fi_donated" }} as donated
        on sample.person = donated.recipient and files.file = donated.rank
{% endif %}
),

persons as (
    select
        * exclude (reported),
        round(reported{% for item in imputed %} + coalesce(filled.item_{{ item.number }}, 0){% endfor %}, 6) as person_income
    from filled
),

families as (
    select file, family, household, round(sum(person_income), 6) as income from persons group by file, family, household
),

households as (
    select file, household, round(sum(income), 6) as income from families group by file, household
),

incomes as (
    select
        persons.*,
{% if persons.household %}
        families.income as family_income,
        households.income as household_income
{% else %}
        round(sum(persons.person_income) over (partition by persons.file, persons.family), 6) as family_income,
        persons.person_income as household_income
{% endif %}
    from persons
{% if persons.household %}
    inner join families on persons.file = families.file and persons.family = families.family
    inner join households on persons.file = households.file and persons.household = households.household
{% endif %}
)

select
    incomes.* exclude (household),
{% if redrawn %}
    point.poverty_threshold,
{% else %}
    -- Where a published status disagrees, the threshold moves just far enough to agree with it.
    case
        when thresholds.published_poor then greatest(thresholds.threshold, incomes.family_income + 1e-6)
        when not thresholds.published_poor then least(thresholds.threshold, incomes.family_income)
        else thresholds.threshold
    end as poverty_threshold,
{% endif %}
    incomes.family_income < poverty_threshold as poor
from incomes
{% if redrawn %}
inner join fi_completed as point on incomes.person = point.person
{% else %}
left join fi_thresholds as thresholds on incomes.person = thresholds.person
{% endif %}
