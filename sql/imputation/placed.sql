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

{% macro supplied(demand, kinds) %}
select demand.pool, demand.needs, bit_count(bit_or(kinds.households)) >= {{ households }} as is_varied
from {{ demand }} as demand
inner join {{ kinds }} as kinds on demand.pool = kinds.pool and kinds.answers like demand.needs
group by demand.pool, demand.needs, demand.recipients
having
    sum(kinds.respondents) >= {{ min_donors }}
    {% if imputation.records_per_donor and cell_level < imputation.cells | length %}
    and sum(kinds.respondents) * {{ imputation.records_per_donor | literal }} >= demand.recipients
    {% endif %}
{% endmacro %}
{% if sets[0] | length > 8 %}
-- Many items make many kinds. The fullest few meet most needs, and only the other needs are compared with them all.
fullest as (
    select * from kinds
    qualify row_number() over (partition by pool order by length(replace(answers, 'r', '')), answers) <= 128
),

met as materialized (
    select * from ({{ supplied("demand", "fullest") }}) as found
    where is_varied
),

supply as (
    select * from met
    union all
    ({{ supplied("(select * from demand anti join met using (pool, needs))", "kinds") }})
),
{% else %}
supply as (
{{ supplied("demand", "kinds") }}
),
{% endif %}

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
