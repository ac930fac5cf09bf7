-- One row per recipient with an exact pool that is not empty. Only its narrowest such pool counts.
-- inputs: fi_exact_wanted, fi_exact_pools
{% import "macros/search.sql" as search %}
{% import "macros/wide.sql" as wide %}
with asked as (
    select person, unnest([{{ wide.each("exact_{k}", range(1, imputation.cells | length + 1)) }}]) as pool
    from fi_exact_wanted
),

narrowest as (
    select asked.person, arg_min(asked.pool, pools.cell_level) as pool, min(pools.cell_level) as cell_level
    from asked
    inner join (select distinct pool, cell_level from fi_exact_pools) as pools on asked.pool = pools.pool
    group by asked.person
)

select
    narrowest.*,
    wanted.item_set,
    wanted.lot,
    columns('^x_'),
    '%' as needs,
    0 as draw,
    {{ search.ticket(seed, "wanted.lot", 1) }} as ticket,
    {{ search.unbarred() }}
from fi_exact_wanted as wanted
inner join narrowest on wanted.person = narrowest.person
