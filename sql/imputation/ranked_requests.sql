-- One row per placed recipient who lacks a donor of this rank, with what that donor must avoid: the households of
-- its earlier donors and, if the cell has enough households outside it, the first donor's jackknife group.
-- inputs: fi_donors, fi_matching, {{ pools }}_slots, {{ pools }}_placed
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
{% set avoids_group = rank > 1 and replicates.is_jackknife %}
with earlier as (
    select
        donors.item_set,
        donors.recipient as person,
        list_distinct(list(matching.household) filter (where donors.rank < {{ rank }})) as households,
        arg_min(matching.cluster, donors.item) filter (where donors.rank = 1) as cluster,
        count(*) filter (where donors.rank = {{ rank }}) as served
    from {{ s.in_sets("fi_donors", sets) }} as donors
    inner join fi_matching as matching on donors.donor = matching.person
    group by donors.item_set, donors.recipient
)
{% if avoids_group %}

, eligible as not materialized (
    select asked.pool, asked.needs, slots.cluster, slots.household
    from {{ pools }}_slots as slots
    inner join (select distinct pool, needs from {{ pools }}_placed) as asked
        on slots.pool = asked.pool and slots.answers like asked.needs
)

-- A pool with as many groups as this rank has enough households outside any one of them.
, narrow as (
    select pool, needs from eligible
    group by pool, needs
    having bit_count({{ search.sketch("cluster") }}) < {{ rank }}
)

, clusters as (
    select
        pool,
        needs,
        cluster,
        sum(count(distinct household)) over (partition by pool, needs) - count(distinct household) as outside
    from eligible
    semi join narrow using (pool, needs)
    group by pool, needs, cluster
)
{% endif %}

select
    placed.*,
    0 as draw,
    {{ search.ticket(seed, "placed.lot", rank) }} as ticket,
    {{ "if(clusters.outside < %d, null, earlier.cluster)" % (rank - 1) if avoids_group else "null::integer" }}
        as barred_cluster,
    coalesce(earlier.households, []) as barred_households
from {{ pools }}_placed as placed
left join earlier on placed.item_set = earlier.item_set and placed.person = earlier.person
{% if avoids_group %}
left join clusters
    on placed.pool = clusters.pool and placed.needs = clusters.needs and earlier.cluster = clusters.cluster
{% endif %}
where placed.lacking > coalesce(earlier.served, 0)
