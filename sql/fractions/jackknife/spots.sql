-- One row per term of g_t(k) = sum_j w_j(k) step_tj(k), and of the naive deviation d_t(k) = alpha_t(k) - alpha_t,
-- for each donor t and replicate k that some step touches. Each term needs one weight of one person.
with steps as (
    select * from fi_fraction_steps where item = {{ item.number }}
),

touched as (
    select distinct donor, replicate from steps
)

select recipient as person, replicate, donor, adjustment, step as multiple
from steps
union all
select carried.person, touched.replicate, touched.donor, null, carried.fraction
from touched
inner join fi_carried as carried on touched.donor = carried.donor
