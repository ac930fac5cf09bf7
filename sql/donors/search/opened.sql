-- One row per request, before the search. Its seeded ticket breaks ties.
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
with pools as (
    select pool, min(sites) as sites, min(reach) as reach from fi_sites group by pool
)

select
    requests.person,
    requests.draw,
    requests.status,
    requests.cell_level,
    requests.pool,
    {{ wide.each("requests.x_{k}", axes) }},
    requests.barred_cluster,
    requests.barred_households,
    pools.sites,
    pools.reach,
    {{ v.lot(seed, "concat_ws(':', requests.lot, " ~ rank ~ ", requests.draw)") }} as ticket,
    {{ 1 if rank == 1 else 2 }} as span,
    null::integer as donor,
    null::double as distance
from fi_requests as requests
inner join pools on requests.pool = pools.pool
