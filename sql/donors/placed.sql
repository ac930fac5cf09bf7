-- The wanted recipients, with those placed whose cell at this level has enough respondents.
{% import "macros/search.sql" as search %}
{% set cell = "cell_" ~ level %}
with demand as (
    select {{ cell }} as pool, count(*) as recipients
    from fi_wanted
    where cell_level is null
    group by {{ cell }}
),

supply as (
    select demand.pool, {{ search.surely_distinct("respondents.household") }} >= {{ households }} as is_varied
    from fi_respondents as respondents
    inner join demand on respondents.{{ cell }} = demand.pool
    group by demand.pool, demand.recipients
    having
        count(*) >= {{ min_donors }}
{% if imputation.records_per_donor and level < imputation.cells | length %}
        and count(*) * {{ imputation.records_per_donor | literal }} >= demand.recipients
{% endif %}
),

enough as (
    select pool from supply where is_varied
    union all
    select {{ cell }}
    from fi_respondents
    where {{ cell }} in (select pool from supply where not is_varied)
    group by {{ cell }}
    having count(distinct household) >= {{ households }}
)

select
    wanted.* exclude (cell_level, pool),
    coalesce(wanted.cell_level, if(enough.pool is null, null, {{ level }})) as cell_level,
    coalesce(wanted.pool, enough.pool) as pool
from fi_wanted as wanted
left join enough on wanted.{{ cell }} = enough.pool
