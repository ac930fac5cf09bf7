-- One row per item and adjustment b: the coefficients of A b^2 + B b = owed (Kim, Fuller and Bell, equation 12).
--   d_t(k) = alpha_t(k) - alpha_t = sum_j f_tj (w_j(k) - w_j), over the persons j whose weight t carries
--   A = sum_k c_k sum_t g_t(k)^2                  B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- Every donor carries itself, so its own row is where A counts it.
-- inputs: fi_shifted, fi_carried, fi_weights, fi_replicates, fi_owed
{% import "macros/wide.sql" as wide %}
with terms as materialized (
    select item, adjustment, replicate, person, if(person = donor, g * g, 0) as square, g * fraction as multiple
    from fi_shifted
    inner join fi_carried using (item, donor)
),

sums as (
    select
        item,
        adjustment,
        sum(coefficient * square) as quadratic,
        2 * sum(coefficient * multiple * ({{ wide.pick("w", "replicate", layout.replicate_count, 1) }} - w0)) as linear
    from fi_weights as w
    inner join terms using (person)
    inner join fi_replicates using (replicate)
    group by item, adjustment
)

select item, adjustment, coalesce(sums.quadratic, 0) as quadratic, coalesce(sums.linear, 0) as linear, fi_owed.owed
from fi_owed
left join sums using (item, adjustment)
