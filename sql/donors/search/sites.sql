-- One row per site, with its first member. `reach` is where its pool's search starts: about the gap between sites.
-- inputs: {{ index }}_slots
{% import "macros/wide.sql" as wide %}
with sites as not materialized (
    select * exclude (slot, remaining), remaining as members
    from {{ index }}_slots
    where slot = 0
),

pools as (
    select pool, count(*) as sites from sites group by pool
),

spreads as (
    select pool, greatest({{ wide.each("quantile_cont(x_{k}, 0.8) - quantile_cont(x_{k}, 0.2)", axes) }}) as spread
    from sites
    where pool in (select pool from pools where pools.sites > 4)
    group by pool
)

select
    sites.*,
    pools.sites,
    -- A power of two, so that dividing by it is exact. A pool of a few sites is searched whole.
    2 ** if(spreads.pool is null, 200, ceil(log2(greatest(2 * spreads.spread / pools.sites, 1e-30)))) as reach
from sites
inner join pools on sites.pool = pools.pool
left join spreads on sites.pool = spreads.pool
