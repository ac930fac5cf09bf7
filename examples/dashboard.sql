-- A view for a BI tool, with one row per county. It stays in the file, and follows the figures when the study is rerun.
create or replace view county_dashboard as
select
    county as county,
    max(case when name = 'poor' then estimate end) as poor,
    max(case when name = 'poor' then moe end) as poor_moe,
    max(case when name = 'median_household_income' then estimate end) as median_income,
    max(case when name = 'median_household_income' then moe end) as median_income_moe
from comparison
where county is not null
group by county;
