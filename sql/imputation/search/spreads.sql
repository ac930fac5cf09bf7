-- One row: for each axis, how many values a pool's members have on it, on average.
-- inputs: {{ index }}_slots
{% import "macros/wide.sql" as wide %}
select {{ wide.each("avg(values_{k})", axes) }}
from (
    select {{ wide.each("approx_count_distinct(x_{k}) as values_{k}", axes) }} from {{ index }}_slots group by pool
) as pools
