-- One row per site, with its first member. Unless the search is crowded, that is its only one.
-- `reach` is where its pool's search starts: about the gap between neighbouring sites.
{% import "macros/wide.sql" as wide %}
{% set coordinates = wide.each("x_{k}", axes) %}
with sites as {{ "" if crowded else "not " }}materialized (
{% if crowded %}
    select
        pool,
        {{ coordinates }},
        site,
        count(*) as members,
        max(if(slot = 0, person, null)) as person,
        max(if(slot = 0, household, null)) as household,
        max(if(slot = 0, cluster, null)) as cluster,
        if(min(slots.cluster) = max(slots.cluster), min(slots.cluster), null) as only_cluster
    from fi_slots as slots
    group by pool, {{ coordinates }}, site
{% else %}
    select pool, {{ coordinates }}, lot as site, 1 as members, person, household, cluster from {{ members | ident }}
{% endif %}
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
