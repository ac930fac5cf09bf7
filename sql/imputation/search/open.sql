-- One row per request that has no donor yet. It tries `span` members of a site, and four times as many after each
-- attempt that ran out of them.
-- inputs: {{ search }}_attempts, {{ search }}_located
with tried as (
    select item_set, person, draw, count(*) as attempts, count(donor) > 0 as settled
    from {{ search }}_attempts
    group by item_set, person, draw
)

select requests.*, {{ 2 if bars else 1 }} * 4::bigint ** coalesce(tried.attempts, 0) as span
from {{ search }}_located as requests
left join tried using (item_set, person, draw)
where not coalesce(tried.settled, false)
