-- One row per placed recipient who lacks a donor of this rank, with what that donor must avoid: the households of
-- its earlier donors and, if the cell has enough households outside it, the first donor's jackknife group.
{% import "macros/search.sql" as search %}
with earlier as (
    select
        donors.recipient,
        list(matching.household) filter (where donors.rank < {{ rank }}) as households,
        arg_min(matching.cluster, donors.item) filter (where donors.rank = 1) as cluster,
        count(*) filter (where donors.rank = 1) = count(*) filter (where donors.rank = {{ rank }}) as served
    from fi_donors as donors
    inner join fi_matching as matching on donors.donor = matching.person
    where donors.item in ({{ items | join(", ", "number") }})
    group by donors.recipient
),

-- A pool with as many groups as this rank has enough households outside any one of them.
narrow as (
    select pool from fi_members
    where {{ rank }} > 1
    group by pool
    having {{ search.surely_distinct("cluster") }} < {{ rank }}
),

clusters as (
    select pool, cluster, count(distinct household) as households
    from fi_members
    semi join narrow using (pool)
    group by pool, cluster
),

pools as (
    select pool, sum(households) as households from clusters group by pool
)

select
    wanted.*,
    0 as draw,
    wanted.ticket_{{ rank }} as ticket,
    if(pools.households - clusters.households < {{ rank - 1 }}, null, earlier.cluster) as barred_cluster,
    coalesce(earlier.households, []) as barred_households
from fi_wanted as wanted
left join earlier on wanted.person = earlier.recipient
left join pools on wanted.pool = pools.pool
left join clusters on wanted.pool = clusters.pool and earlier.cluster = clusters.cluster
where wanted.pool is not null{{ " and not coalesce(earlier.served, false)" if items | length == 1 }}
