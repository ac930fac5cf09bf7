-- One row per recipient with an exact pool that is not empty. Only its narrowest such pool counts.
-- inputs: fi_exact_wanted, fi_exact_members
{% import "macros/search.sql" as search %}
{% import "macros/wide.sql" as wide %}
with asked as (
    select
        * replace ('%' as needs),
        unnest([{{ wide.each("exact_{k}", range(1, imputation.cells | length + 1)) }}]) as pool
    from fi_exact_wanted
)

select
    asked.*,
    pools.cell_level,
    0 as draw,
    {{ search.ticket(seed, "asked.lot", 1) }} as ticket,
    {{ search.unbarred() }}
from asked
inner join (select distinct pool, cell_level from fi_exact_members) as pools on asked.pool = pools.pool
qualify pools.cell_level = min(pools.cell_level) over (partition by asked.person)
