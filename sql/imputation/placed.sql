-- One row per wanted person, not placed before, whose cell at this level has enough respondents who meet its needs.
-- inputs: {{ pools }}_wanted, {{ pools }}_placed, {{ pools }}_respondents
{% import "macros/search.sql" as search %}
{% set pool = "pool_" ~ cell_level %}
with waiting as (
    select wanted.*
    from {{ pools }}_wanted as wanted
{% if cell_level > 1 %}
    anti join {{ pools }}_placed as placed on wanted.item_set = placed.item_set and wanted.person = placed.person
{% endif %}
),

demand as (
    select {{ pool }} as pool, needs, sum(count(*)) over (partition by {{ pool }}) as recipients
    from waiting
    group by {{ pool }}, needs
),

kinds as (
    select {{ pool }} as pool, answers, count(*) as respondents, {{ search.sketch("household") }} as households
    from {{ pools }}_respondents
    where {{ pool }} in (select pool from demand)
    group by {{ pool }}, answers
),

supply as (
    select demand.pool, demand.needs, bit_count(bit_or(kinds.households)) >= {{ households }} as is_varied
    from demand
    inner join kinds on demand.pool = kinds.pool and kinds.answers like demand.needs
    group by demand.pool, demand.needs, demand.recipients
    having
        sum(kinds.respondents) >= {{ min_donors }}
{% if imputation.records_per_donor and cell_level < imputation.cells | length %}
        and sum(kinds.respondents) * {{ imputation.records_per_donor | literal }} >= demand.recipients
{% endif %}
),

enough as (
    select pool, needs from supply
    where is_varied
    union all
    select supply.pool, supply.needs
    from {{ pools }}_respondents as respondents
    inner join supply on respondents.{{ pool }} = supply.pool and respondents.answers like supply.needs
    where not supply.is_varied
    group by supply.pool, supply.needs
    having count(distinct respondents.household) >= {{ households }}
)

select waiting.*, {{ cell_level }} as cell_level, enough.pool
from waiting
inner join enough on waiting.{{ pool }} = enough.pool and waiting.needs = enough.needs
