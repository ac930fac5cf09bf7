-- One row per item and first donor i: the coefficients of A b^2 + B b = owed, for replicates that delete no group.
--   g_t(k) = u_i(k) sum_j w_j(k) step_tj          u_i(k) = 1 - w_i(k) / w_i
--   d_t(k) = alpha_t(k) - alpha_t
--   A = sum_k c_k sum_t g_t(k)^2                  B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- The design's own variance of each person's weight is to stay as it is, so those shortfalls are not owed.
-- If the first donor's weight is fixed then u = 0, and so are A and B.
-- inputs: fi_fraction_steps, fi_weights, fi_carried, fi_own_variances, fi_debts
{% import "macros/status.sql" as s %}
{% import "macros/wide.sql" as wide %}
with steps as (
    select * from fi_fraction_steps
    where item in {{ s.numbers(items) }} and {{ wide.in_slice("adjustment", slice) }}
),

g as (
    select
        steps.item,
        steps.adjustment,
        steps.donor,
{% for k in layout.replicates %}
        sum(steps.step * j.w{{ k }} * (1 - i.w{{ k }} / i.w0)) as g{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from steps
    inner join fi_weights as j on steps.recipient = j.person
    inner join fi_weights as i on steps.adjustment = i.person
    group by steps.item, steps.adjustment, steps.donor
),

d as (
    select
        item,
        donor,
{% for k in layout.replicates %}
        sum(fraction * (w{{ k }} - w0)) as d{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from fi_carried
    semi join steps using (item, donor)
    inner join fi_weights using (person)
    group by item, donor
),

coefficients as (
    select
        item,
        adjustment,
        sum({% call(k) wide.sum_k(coefficients) %} g{{ k }} * g{{ k }} {% endcall %}) as quadratic,
        2 * sum({% call(k) wide.sum_k(coefficients) %} g{{ k }} * d{{ k }} {% endcall %}) as linear
    from g
    inner join d using (item, donor)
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
    debts.item,
    coefficients.adjustment,
    if(shortfalls.is_fixed, 0, coefficients.quadratic) as quadratic,
    if(shortfalls.is_fixed, 0, coefficients.linear) as linear,
    debts.alpha * debts.alpha - debts.phi - shortfalls.shortfall - debts.unreleased as owed
from fi_debts as debts
inner join coefficients on debts.item = coefficients.item and debts.donor = coefficients.adjustment
inner join shortfalls on debts.item = shortfalls.item and debts.donor = shortfalls.donor
