-- One row per stored estimate.
-- inputs: fi_definitions
select
    name as name,
    statistic as statistic,
    definition as keys,
    largest_alpha as largest_alpha
from fi_definitions
order by position
