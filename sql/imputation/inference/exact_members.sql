-- One row per respondent and exact pool in which it could be a donor. On one axis, that is only where it is the nearest
-- above or below some recipient, which leaves out most of a large pool that few recipients want.
-- inputs: fi_exact_pools, fi_exact_values, fi_exact_asked
{% if imputation.distance | length > 1 %}
select pool, person, household, cluster, lot, '' as answers, columns('^x_')
from fi_exact_pools
inner join fi_exact_values using (kind)
{% else %}
with places as materialized (
    select pool, kind, x_1
    from fi_exact_pools
    inner join (select distinct kind, x_1 from fi_exact_values) as taken using (kind)
),

sorted as (
    select
        *,
        is_site
        and (is_asked or coalesce(lag(is_asked) over in_pool, false) or coalesce(lead(is_asked) over in_pool, false))
            as is_near
    from (
        select pool, x_1, bool_or(offers) as is_site, not bool_and(offers) as is_asked
        from (select pool, x_1, true as offers from places
            union all select pool, x_1, false from fi_exact_asked) as points
        group by pool, x_1
    ) as merged
    window in_pool as (partition by pool order by x_1)
)

select pool, person, household, cluster, lot, '' as answers, x_1
from places
semi join (select * from sorted where is_near) as nearest using (pool, x_1)
inner join fi_exact_values using (kind, x_1)
{% endif %}
