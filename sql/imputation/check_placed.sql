-- One row per widest cell that has too few respondents for its recipients.
-- inputs: {{ pools }}_wanted, {{ pools }}_placed, {{ pools }}_respondents, fi_persons
{% import "macros/values.sql" as v %}
{% set names = imputation.cells[-1] + ([imputation.follow_up.area] if imputation.follow_up else [])
    + ([persons.partition] if persons.partition else []) %}
{% set pool = "pool_" ~ imputation.cells | length %}
with demand as (
    select wanted.item_set, wanted.{{ pool }} as pool, count(*) as recipients, min(wanted.person) as person
    from {{ pools }}_wanted as wanted
    anti join {{ pools }}_placed as placed on wanted.item_set = placed.item_set and wanted.person = placed.person
    group by wanted.item_set, wanted.{{ pool }}
),

supply as (
    select {{ pool }} as pool, count(*) as respondents, count(distinct household) as households
    from {{ pools }}_respondents
    group by {{ pool }}
)

select
    'some cells{{ " of a random group" if by_group }} have too few respondents to impute '
    || case demand.item_set
{% for items in sets %}
        when {{ items[0].number }} then {{ items | join(", ", "name") | literal }}
{% endfor %}
    end
    || '; each needs {{ [min_donors, households] | max }}, from {{ households }} household(s). '
    || 'End [imputation] `cells` with a wider one' as finding,
    concat_ws(
        ' ',
{% for name in names %}
        {{ (name ~ "=") | literal }} || coalesce({{ v.column(name) }}::varchar, 'NULL'),
{% endfor %}
        {{ "null" if names else "'the whole sample'" }},
        format('has {} respondent(s)', coalesce(supply.respondents, 0)),
        format('in {} household(s) for {} recipient(s)', coalesce(supply.households, 0), demand.recipients)
    ) as example
from demand
inner join fi_persons as p on demand.person = p.fi_person
left join supply on demand.pool = supply.pool
