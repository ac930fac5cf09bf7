-- One row per widest cell that has too few respondents for its recipients.
{% import "macros/values.sql" as v %}
{% set names = imputation.cells[-1] + ([imputation.follow_up.area] if imputation.follow_up else [])
    + ([persons.partition] if persons.partition else []) %}
{% set cell = "cell_" ~ imputation.cells | length %}
with demand as (
    select {{ cell }} as pool, count(*) as recipients, min(person) as person
    from fi_wanted
    where cell_level is null
    group by {{ cell }}
),

supply as (
    select {{ cell }} as pool, count(*) as respondents, count(distinct household) as households
    from fi_respondents
    group by {{ cell }}
)

select
    {{ ("some cells" ~ (" of a random group" if by_group else "") ~ " have too few respondents to impute " ~ items | join(", ", "name")
        ~ "; each needs " ~ [min_donors, households] | max ~ ", from " ~ households ~ " household(s). End [imputation] `cells` with a wider one") | literal }}
        as finding,
    concat_ws(
        ' ',
{% for name in names %}
        {{ (name ~ "=") | literal }} || coalesce({{ v.column(name) }}::varchar, 'NULL'),
{% endfor %}
        {{ "null" if names else "'the whole sample'" }},
        format('has {} respondent(s) in {} household(s)', coalesce(supply.respondents, 0), coalesce(supply.households, 0)),
        format('for {} recipient(s)', demand.recipients)
    ) as example
from demand
inner join fi_persons as p on demand.person = p.fi_person
left join supply on demand.pool = supply.pool
