-- One row per pool: the width of the grid with which its search starts, which is about the gap between its sites.
-- inputs: {{ index }}_slots
{% import "macros/wide.sql" as wide %}
with pools as (
    select
        pool,
        count(*) as sites,
        least({{ wide.each("nullif(quantile_cont(x_{k}, 0.8) - quantile_cont(x_{k}, 0.2), 0)", grid) }}) as spread
    from {{ index }}_slots
    where slot = 0
    group by pool
)

-- A power of two, so that dividing by it is exact.
select pool, sites, 2 ** if(sites <= 4, 200, ceil(log2(greatest(2 * coalesce(spread, 1) / sites, 1e-30)))) as reach
from pools
