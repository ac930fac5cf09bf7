-- One row per request that has no donor yet. It tries `span` members of a site, and four times as many after each
-- attempt that ran out of them. Its barred households become columns, which are quicker to carry than a list.
-- inputs: {{ index }}_sites, {{ search }}_attempts, {{ search }}_requests
{% import "macros/wide.sql" as wide %}
with pools as (
    select pool, min(sites) as sites, min(reach) as reach from {{ index }}_sites group by pool
),

tried as (
    select item_set, person, draw, count(*) as attempts, count(donor) > 0 as settled
    from {{ search }}_attempts
    group by item_set, person, draw
)

select
    item_set,
    person,
    draw,
    requests.cell_level,
    requests.pool,
    requests.needs,
    {{ wide.each("requests.x_{k}", axes) }},
    requests.barred_cluster,
{% for k in bars %}
    requests.barred_households[{{ k }}] as barred_household_{{ k }},
{% endfor %}
    requests.ticket,
    pools.sites,
    pools.reach,
    {{ 2 if bars else 1 }} * 4::bigint ** coalesce(tried.attempts, 0) as span
from {{ search }}_requests as requests
inner join pools on requests.pool = pools.pool
left join tried using (item_set, person, draw)
where not coalesce(tried.settled, false)
