-- One row per site, with its first member. `reach` is where its pool's search starts: about the gap between sites.
-- inputs: {{ index }}_slots
{% import "macros/wide.sql" as wide %}
with sites as not materialized (
    select * exclude (slot, remaining), remaining as members
    from {{ index }}_slots
    where slot = 0
),

pools as (
    select
        pool,
        count(*) as sites,
        greatest({{ wide.each("quantile_cont(x_{k}, 0.8) - quantile_cont(x_{k}, 0.2)", axes) }}) as spread
    from sites
    group by pool
)

select
    sites.*,
    pools.sites,
    -- A power of two, so that dividing by it is exact.
    2 ** if(pools.sites <= 4, 200, ceil(log2(greatest(2 * pools.spread / pools.sites, 1e-30)))) as reach
from sites
inner join pools on sites.pool = pools.pool
