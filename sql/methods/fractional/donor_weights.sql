-- One row per item and point donor i (Kim, Fuller and Bell, section 3).
--   alpha    = w_i + sum_j f_ij w_j                the weight that its value carries; alpha(k) is that in replicate k
--   phi      = sum_k c_k (alpha(k) - alpha)^2      what the naive replicates say of its sum of squares
--   deficit  = alpha^2 - alpha - phi               what they miss; without the "- alpha" when there is no fpc
-- inputs: fi_carried, fi_repeats, fi_weights
{% import "macros/once.sql" as once %}
{% import "macros/wide.sql" as wide %}
with alphas as (
    select
        item,
        donor,
        max(if(person = donor, w0, null)) as weight,
        count(*) - 1 as recipients,
        sum(fraction * w0) as alpha,
        {{ wide.each("sum(fraction * w{k}) as alpha_{k}", layout.replicates) }}
    from fi_weights
    inner join ({{ once.carried(slice) }}) as carried using (person)
    group by item, donor
),

phis as (
    select
        item,
        donor,
        weight,
        recipients,
        alpha,
        {% call(k) wide.sum_k(coefficients) %} (alpha_{{ k }} - alpha) * (alpha_{{ k }} - alpha) {% endcall %} as phi,
        alpha * alpha {{ "- alpha" if replicates.has_fpc }} - phi as deficit
    from alphas
)

{{ once.in_every_item("phis") }}
