-- One row per domain, note and method that it is for: the cautions about the columns and persons that a figure uses.
-- An allocated column that is held fixed is named where over 2% of the persons used have it allocated.
-- inputs: fi_cautions, fi_observed, fi_domains, fi_persons
{% import "macros/domains.sql" as d %}
with relevant as (
    select plans.plan, cautions.*
    from fi_cautions as cautions
    inner join (
        select unnest({{ batch.plans | map(attribute="number") | list | literal }}) as plan
    ) as plans on cautions.column_name is null or list_contains({{ d.of_plan(batch, "used") }}, cautions.column_name)
),

cautions as (
    select plan, person, method, least_share, note from relevant
{% for plan in batch.plans %}
    {% for name, flag in plan.held_fixed.items() %}
    union all
    select
        {{ plan.number }},
        fi_person,
        null,
        0.02,
        {{ name | literal }} || ' is held fixed, though allocated for {share} of those counted.'
    from fi_persons
    where {{ flag }}::boolean
    {% endfor %}
{% endfor %}
),

touching as (
    select distinct plan, person, {{ d.by(batch) }} method, least_share, note
    from fi_observed
    inner join cautions using (plan, person)
    where counts
),

shares as (
    select domain, method, least_share, note, count(*) as persons
    from ({{ d.rolled_up(batch, "touching") }}) as rolled
    group by domain, method, least_share, note
)

select domain, method, replace(note, '{share}', format('{:.1f}%', 100 * persons / n)) as note
from shares
inner join fi_domains using (domain)
where persons > least_share * n
union distinct
select domain, method, note
from relevant
inner join fi_domains using (plan)
where person is null
{% for plan in batch.plans if plan.adds_years %}
union distinct
select domain, null, format('A total here adds {} years together, and so is that many times one year''s.', years)
from (
    select domain, count(distinct year) as years
    from ({{ d.rolled_up(batch, "fi_observed") }}) as rolled
    inner join fi_persons on rolled.person = fi_persons.fi_person
    where counts and plan = {{ plan.number }}
    group by domain
) as spans
where years > 1
{% endfor %}
