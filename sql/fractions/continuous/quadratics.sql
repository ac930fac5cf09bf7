-- One row per first donor i: the coefficients of A b^2 + B b = owed, for replicates that delete no group.
--   g_t(k) = u_i(k) sum_j w_j(k) step_tj        A = sum_k c_k sum_t g_t(k)^2        B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- Only the cross terms are owed, so that the design's own variance of each person's weight stays as it is.
-- If the first donor's weight is fixed then u = 0, and so are A and B.
{% import "macros/wide.sql" as wide %}
with steps as (
    select * from fi_fraction_steps where item = {{ item.number }}
),

carried as (
    select * from fi_carried where item = {{ item.number }}
),

blocks as (
{% for block in coefficients | batch(20) %}
    {% set first = 20 * loop.index0 + 1 %}
    {% set numbers = range(first, first + block | length) %}
    select
        g.adjustment,
        sum({{ wide.weighted_sum("g.g{k} * g.g{k}", block, first) }}) as quadratic,
        2 * sum({{ wide.weighted_sum("g.g{k} * d.d{k}", block, first) }}) as linear
    from (
        select steps.adjustment, steps.donor, {{ wide.each("sum(steps.step * w.w{k} * (1 - i.w{k} / i.w0)) as g{k}", numbers) }}
        from steps
        inner join fi_weights as w on steps.recipient = w.person
        inner join fi_weights as i on steps.adjustment = i.person
        group by steps.adjustment, steps.donor
    ) as g
    inner join (
        select carried.donor, {{ wide.each("sum(carried.fraction * (w.w{k} - w.w0)) as d{k}", numbers) }}
        from carried
        inner join fi_weights as w on carried.person = w.person
        group by carried.donor
    ) as d on g.donor = d.donor
    group by g.adjustment
    {{ "union all" if not loop.last }}
{% endfor %}
),

coefficients as (
    select adjustment, sum(quadratic) as quadratic, sum(linear) as linear from blocks group by adjustment
),

shortfalls as (
    select carried.donor, sum(own.shortfall) as shortfall
    from carried
    inner join fi_own_variances as own on carried.person = own.person
    group by carried.donor
)

select
    donors.item,
    coefficients.adjustment,
    if(own.is_fixed, 0, coefficients.quadratic) as quadratic,
    if(own.is_fixed, 0, coefficients.linear) as linear,
    donors.alpha * donors.alpha - donors.phi - shortfalls.shortfall as owed
from fi_donor_weights as donors
inner join coefficients on donors.donor = coefficients.adjustment
inner join shortfalls on donors.donor = shortfalls.donor
inner join fi_own_variances as own on donors.donor = own.person
where donors.item = {{ item.number }}
