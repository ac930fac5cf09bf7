-- One row per item and adjustment b: the coefficients of A b^2 + B b = owed (Kim, Fuller and Bell, equation 12).
--   g_t(k) = sum_j w_j(k) step_tj(k)              d_t(k) = alpha_t(k) - alpha_t
--   A = sum_k c_k sum_t g_t(k)^2                  B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- inputs: fi_spots, fi_spot_weights, fi_replicates, fi_owed
with terms as not materialized (
    select * from fi_spots
    inner join fi_spot_weights using (person, replicate)
),

g as (
    select item, adjustment, donor, replicate, sum(multiple * weight) as g
    from terms
    where adjustment is not null
    group by item, adjustment, donor, replicate
),

d as (
    select item, donor, replicate, sum(multiple * deviation) as d
    from terms
    where adjustment is null
    group by item, donor, replicate
),

coefficients as (
    select item, adjustment, sum(coefficient * g.g * g.g) as quadratic, 2 * sum(coefficient * g.g * d.d) as linear
    from g
    inner join d using (item, donor, replicate)
    inner join fi_replicates using (replicate)
    group by item, adjustment
)

select
    item,
    adjustment,
    coalesce(coefficients.quadratic, 0) as quadratic,
    coalesce(coefficients.linear, 0) as linear,
    fi_owed.owed
from fi_owed
left join coefficients using (item, adjustment)
