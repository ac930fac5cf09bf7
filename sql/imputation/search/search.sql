-- One round of the search: a row for each open request that has a site near enough to be sure of.
-- In a site it tries `span` members, from the slot that its ticket picks. If it accepts none of them and the site
-- has more, the attempt has no donor. The donor found in the end is the same however far each round looks.
-- inputs: {{ index }}_slots
with near as (
{% include "imputation/search/" ~ ("on_grid" if grid else "in_order") ~ ".sql" %}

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
    from (select *, unnest(range(if(bound is null, least(members, span + 1), 1)::bigint)) as step from near) as steps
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
    bound is not null
    or exhausted
    or (
        answers like needs
        and cluster is distinct from barred_cluster
{% for k in bars %}
        and household is distinct from barred_household_{{ k }}
{% endfor %}
    )
group by item_set, person, draw, cell_level, ticket
having distance < coalesce(min(bound), 'infinity')
