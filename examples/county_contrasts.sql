-- Which counties' median incomes differ from the state's? A county is part of the state, so the two are correlated,
-- and the macro allows for that. This runs in any DuckDB client.
with contrasts as (
    select
        counties.county,
        counties.estimate - state.estimate as difference,
        se_of_difference(counties.name, counties.domain, state.name, state.domain) as se
    from comparison as counties
    inner join comparison as state on counties.name = state.name and state.domain = 'all'
    where counties.name = 'median_household_income' and counties.county is not null
)

select county, difference, se, abs(difference) > 1.645 * se as differs_at_90
from contrasts
order by county;
