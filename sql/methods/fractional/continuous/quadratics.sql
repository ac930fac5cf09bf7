-- One row per item and first donor i: the coefficients of A b^2 + B b = owed, for replicates that delete no group.
--   g_t(k) = u_i(k) sum_j w_j(k) step_tj          u_i(k) = 1 - w_i(k) / w_i
--   d_t(k) = alpha_t(k) - alpha_t
--   A = sum_k c_k sum_t g_t(k)^2                  B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- The design's own variance of each person's weight is to stay as it is, so those shortfalls are not owed.
-- If the first donor's weight is fixed then u = 0, and so are A and B.
-- inputs: fi_fraction_steps, fi_weights, fi_carried, fi_own_variances, fi_released_deficits, fi_repeats
{% import "macros/once.sql" as once %}
{% import "macros/wide.sql" as wide %}
with {{ once.quadratics(items, slice) }},

moved as (
    select item, adjustment, donor, carried_in, {{ wide.each("sum(step * w{k}) as m{k}", layout.replicates) }}
    from fi_weights
    inner join steps using (person)
    group by item, adjustment, donor, carried_in
),

g as (
    select item, adjustment, donor, carried_in, {{ wide.each("m{k} * (1 - w{k} / w0) as g{k}", layout.replicates) }}
    from fi_weights
    inner join moved on person = adjustment
),

d as (
    select carried_in, donor, {{ wide.each("sum(fraction * (w{k} - w0)) as d{k}", layout.replicates) }}
    from fi_weights
    inner join carried using (person)
    group by carried_in, donor
),

coefficients as (
    select
        item as first_item,
        adjustment,
        sum({% call(k) wide.sum_k(coefficients) %} g{{ k }} * g{{ k }} {% endcall %}) as quadratic,
        2 * sum({% call(k) wide.sum_k(coefficients) %} g{{ k }} * d{{ k }} {% endcall %}) as linear
    from g
    inner join d using (carried_in, donor)
    group by item, adjustment
),

shortfalls as (
    select item, donor, sum(shortfall) as shortfall, bool_or(is_fixed and person = donor) as is_fixed
    from fi_carried
    inner join fi_own_variances using (person)
    where {{ wide.in_slice("donor", slice) }}
    group by item, donor
)

select
    deficits.item,
    coefficients.adjustment,
    if(shortfalls.is_fixed, 0, coefficients.quadratic) as quadratic,
    if(shortfalls.is_fixed, 0, coefficients.linear) as linear,
    deficits.alpha * deficits.alpha - deficits.phi - shortfalls.shortfall - deficits.unreleased as owed
from fi_released_deficits as deficits
inner join alike on deficits.item = alike.item and deficits.donor = alike.adjustment
inner join coefficients on alike.first_item = coefficients.first_item and alike.adjustment = coefficients.adjustment
inner join shortfalls on deficits.item = shortfalls.item and deficits.donor = shortfalls.donor
