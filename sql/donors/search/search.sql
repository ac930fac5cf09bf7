-- One round of the search for nearest donors. It settles each open request that has a donor within reach * growth.
-- Sites are found through a grid of twice that width, so a request looks in two squares along each axis.
-- In a site it tries `span` members, from the place that its ticket picks. If they are all barred and the site has
-- more, the request stays open with a wider span. The result is the same whatever the reach.
{% set grid = axes[:3] %}
{% set radius %}{{ "reach * " ~ growth | literal }}{% endset %}
with probes as (
    select
        requests.*,
{% for k in grid %}
        floor(x_{{ k }} / (2 * {{ radius }}) - 0.5) + side_{{ k }} as square_{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from fi_search as requests
{% for k in grid %}
    cross join (values (0), (1)) as sides_{{ k }} (side_{{ k }})
{% endfor %}
    where requests.donor is null
),

near as (
    select
        probes.* exclude (distance),
        sites.site,
        sites.members,
        sites.person as first_person,
        sites.household as first_household,
        sites.cluster as first_cluster,
        {% for k in axes %}abs(sites.x_{{ k }} - probes.x_{{ k }}){{ " + " if not loop.last }}{% endfor %} as gap
    from fi_sites as sites
    inner join probes
        on
            sites.pool = probes.pool
{% for k in grid %}
            and floor(sites.x_{{ k }} / (2 * sites.{{ radius }})) = probes.square_{{ k }}
{% endfor %}
    where coalesce(sites.only_cluster <> probes.barred_cluster, true)
),

tried as (
    select *, unnest(range(least(members, span + 1))) as step
    from near
    where gap < 0.999 * {{ radius }}
),

best as (
    select
        tried.person,
        tried.draw,
        min(tried.gap) as distance,
        arg_min(
            if(tried.step = tried.span, -1, coalesce(slots.person, tried.first_person)),
            (tried.gap, xor(tried.site, tried.ticket), tried.step)
        ) as donor
    from tried
    left join (select * from fi_slots where slot > 0) as slots
        on tried.pool = slots.pool and tried.site = slots.site and (tried.ticket + tried.step) % tried.members = slots.slot
    where
        tried.step = tried.span
        or (
            coalesce(coalesce(slots.cluster, tried.first_cluster) <> tried.barred_cluster, true)
            and not list_contains(tried.barred_households, coalesce(slots.household, tried.first_household))
        )
    group by tried.person, tried.draw
)

select
    requests.* replace (
        coalesce(requests.donor, nullif(best.donor, -1)) as donor,
        coalesce(requests.distance, if(best.donor = -1, null, best.distance)) as distance,
        if(best.donor = -1, 4 * requests.span, requests.span) as span
    )
from fi_search as requests
left join best on requests.person = best.person and requests.draw = best.draw
