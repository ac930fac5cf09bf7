-- One round of the search: a row for each open request that has a site within reach * growth.
-- Sites are found through a grid of twice that width, so a request looks in two squares along each axis.
-- In a site it tries `span` members, from the place that its ticket picks. If it accepts none of them and the site
-- has more, the attempt has no donor. The donor found in the end is the same whatever the reach.
-- inputs: {{ search }}_open, {{ index }}_sites, {{ index }}_slots
{% set grid = axes[:3] %}
{% set radius %}reach * {{ growth | literal }}{% endset %}
with probes as (
    select
        requests.*,
{% for k in grid %}
        floor(x_{{ k }} / (2 * {{ radius }}) - 0.5) + side_{{ k }} as square_{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from {{ search }}_open as requests
{% for k in grid %}
    cross join (values (0), (1)) as sides_{{ k }} (side_{{ k }})
{% endfor %}
),

near as (
    select
        probes.*,
        sites.site,
        sites.members,
        sites.person as candidate,
        sites.household,
        sites.cluster,
        sites.answers,
{% for k in axes %}
        {{ "+" if not loop.first }} abs(sites.x_{{ k }} - probes.x_{{ k }})
{% endfor %}
            as gap
    from {{ index }}_sites as sites
    inner join probes
        on
            sites.pool = probes.pool
{% for k in grid %}
            and floor(sites.x_{{ k }} / (2 * sites.{{ radius }})) = probes.square_{{ k }}
{% endfor %}
    where gap < 0.999 * probes.{{ radius }}
),

tried as (
    select
        steps.* replace (
            coalesce(slots.person, steps.candidate) as candidate,
            coalesce(slots.household, steps.household) as household,
            coalesce(slots.cluster, steps.cluster) as cluster,
            coalesce(slots.answers, steps.answers) as answers
        ),
        steps.step = steps.span as exhausted
    from (select *, unnest(range(least(members, span + 1)::bigint)) as step from near) as steps
    left join (select * from {{ index }}_slots where slot > 0) as slots
        on
            steps.pool = slots.pool
            and steps.site = slots.site
            and (steps.ticket + steps.step) % steps.members = slots.slot
)

select
    item_set,
    person,
    draw,
    cell_level,
    ticket,
    nullif(arg_min(if(exhausted, -1, candidate), (gap, xor(site, ticket), step)), -1) as donor,
    min(gap) as distance
from tried
where
    exhausted
    or (
        answers like needs
        and cluster is distinct from barred_cluster
{% for k in bars %}
        and household is distinct from barred_household_{{ k }}
{% endfor %}
    )
group by item_set, person, draw, cell_level, ticket
