-- One round of the search for nearest donors. It settles each open request that has a donor within reach * growth.
-- Sites are found through a grid of twice that width, so a request looks in two squares along each axis.
-- In a crowded site it tries `span` members, from the place that its ticket picks. If they are all barred and the site
-- has more, the request stays open with a wider span. The result is the same whatever the reach.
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
        probes.*,
        sites.site,
        sites.members,
        sites.person as candidate,
        sites.household,
        sites.cluster,
        {% for k in axes %}abs(sites.x_{{ k }} - probes.x_{{ k }}){{ " + " if not loop.last }}{% endfor %} as gap
    from fi_sites as sites
    inner join probes
        on
            sites.pool = probes.pool
{% for k in grid %}
            and floor(sites.x_{{ k }} / (2 * sites.{{ radius }})) = probes.square_{{ k }}
{% endfor %}
    where gap < 0.999 * probes.{{ radius }}
{% if crowded %}
        and coalesce(sites.only_cluster <> probes.barred_cluster, true)
{% endif %}
),

tried as (
{% if crowded %}
    select
        steps.* replace (
            coalesce(slots.person, steps.candidate) as candidate,
            coalesce(slots.household, steps.household) as household,
            coalesce(slots.cluster, steps.cluster) as cluster
        ),
        steps.step = steps.span as exhausted
    from (select *, unnest(range(least(members, span + 1))) as step from near) as steps
    left join (select * from fi_slots where slot > 0) as slots
        on steps.pool = slots.pool and steps.site = slots.site and (steps.ticket + steps.step) % steps.members = slots.slot
{% else %}
    select *, 0 as step, false as exhausted from near
{% endif %}
),

best as (
    select
        person,
        draw,
        min(gap) as distance,
        arg_min(if(exhausted, -1, candidate), (gap, xor(site, ticket), step)) as donor
    from tried
    where
        exhausted
        or (
            cluster is distinct from barred_cluster
{% for k in bars %}
            and household is distinct from barred_household_{{ k }}
{% endfor %}
        )
    group by person, draw
)

select
    requests.* replace (
        coalesce(requests.donor, nullif(best.donor, -1)) as donor,
        coalesce(requests.distance, if(best.donor = -1, null, best.distance)) as distance,
        if(best.donor = -1, 4 * requests.span, requests.span) as span
    )
from fi_search as requests
left join best on requests.person = best.person and requests.draw = best.draw
