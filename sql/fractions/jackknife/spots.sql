-- One row per term of g_t(k) = sum_j w_j(k) step_tj(k), and of the naive deviation d_t(k) = alpha_t(k) - alpha_t,
-- for each item, donor t and replicate k that some step touches. Each term needs one weight of one person.
with touched as (
    select distinct item, donor, replicate from fi_fraction_steps
)

select item, recipient as person, replicate, donor, adjustment, step as multiple
from fi_fraction_steps
union all
select touched.item, carried.person, touched.replicate, touched.donor, null, carried.fraction
from touched
inner join fi_carried as carried on touched.item = carried.item and touched.donor = carried.donor
