-- One row per figure to withhold. A contributor is a household, or else a record. A figure needs enough of them in its
-- domain; and in its category, or with an amount, or on each side of a condition, unless there are none at all.
-- No contributor may have too large a share of a weighted sum of amounts.
-- inputs: fi_observed, fi_sample, fi_figures, fi_domains, {{ batch.weights }}
{% import "macros/domains.sql" as d %}
{% set least, family = disclosure.min_contributors, batch.plans[0].statistic.family %}
{% set counted %}
(
    select
        observed.*,
        household,
        w0 * share as weight,
        {{ d.of_plan(batch, "statistic.family") }} in ('totals', 'gini', 'quintiles') as is_summed
    from fi_observed as observed
    inner join fi_sample using (person)
    inner join {{ batch.weights }} using (person)
    where counts and w0 <> 0
)
{% endset %}
with contributors as (
    select
        domain,
        household,
        if({{ d.of_plan(batch, "statistic.family") }} in ('shares', 'independence'), category, null) as own_category,
        bool_or(is_summed and m_1 <> 0) as has_some,
        bool_or(is_summed and m_1 = 0) as has_none,
        bool_and(m_1 in (0, 1)) as is_count,
        if(bool_or(is_summed), abs(sum(weight * m_1)), 0) as y,
        if(bool_or(is_summed and m_2 not in (0, 1)), abs(sum(weight * m_2)), 0) as x
    from ({{ d.rolled_up(batch, counted) }}) as rolled
    group by domain, household, own_category
),

domains as (
    select
        domain,
        count(distinct household) as everyone,
        count(*) filter (where has_some) between 1 and {{ least - 1 }}
        or (bool_and(is_count) and count(*) filter (where has_none) between 1 and {{ least - 1 }})
        or (not bool_and(is_count) and max(y) > {{ disclosure.max_share | literal }} * sum(y))
        or max(x) > {{ disclosure.max_share | literal }} * sum(x) as is_sensitive
    from contributors
    group by domain
),

categories as (
    select domain, own_category, count(*) as members from contributors group by domain, own_category
)

select {{ batch.plans[0].name | literal if family == "independence" else "figures.name" }} as name, own.domain_name
from fi_figures as figures
inner join fi_domains as own using (plan, domain)
inner join domains using (domain)
left join categories on figures.domain = categories.domain and figures.category = categories.own_category
where
    everyone < {{ least }} or is_sensitive or members < {{ least }} or everyone - members between 1 and {{ least - 1 }}
