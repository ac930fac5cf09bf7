-- One row per placed recipient who lacks a donor of this rank, with what that donor must avoid: the households of
-- its earlier donors and, if the cell has enough households outside it, the first donor's jackknife group.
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

clusters as (
    select pool, cluster, count(distinct household) as households
    from fi_members
    where {{ rank }} > 1
    group by pool, cluster
),

pools as (
    select pool, sum(households) as households from clusters group by pool
)

select
    wanted.*,
    0 as draw,
    if(pools.households - clusters.households >= {{ rank - 1 }}, earlier.cluster, null) as barred_cluster,
    coalesce(earlier.households, []) as barred_households
from fi_wanted as wanted
left join earlier on wanted.person = earlier.recipient
left join pools on wanted.pool = pools.pool
left join clusters on wanted.pool = clusters.pool and earlier.cluster = clusters.cluster
where wanted.pool is not null{{ " and not coalesce(earlier.served, false)" if items | length == 1 }}
