-- One row per respondent and pool of equal values that some recipient is to be matched with.
select value_pools.pool, respondents.*
from fi_value_pools as value_pools
inner join fi_respondents as respondents on value_pools.person = respondents.person
where value_pools.donates and value_pools.pool in (select pool from fi_value_pools where not donates)
