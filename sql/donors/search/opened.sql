-- One row per request, before the search. Its barred households become columns, which are quicker to carry than a list.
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
{% for k in bars %}
    requests.barred_households[{{ k }}] as barred_household_{{ k }},
{% endfor %}
    requests.ticket,
    pools.sites,
    pools.reach,
    {{ 2 if bars else 1 }} as span,
    null::integer as donor,
    null::double as distance
from fi_requests as requests
inner join pools on requests.pool = pools.pool
