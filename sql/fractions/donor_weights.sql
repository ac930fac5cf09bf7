-- One row per item and point donor i (Kim, Fuller and Bell, section 3).
--   alpha    = w_i + sum_j f_ij w_j                the weight that its value carries; alpha(k) is that in replicate k
--   phi      = sum_k c_k (alpha(k) - alpha)^2      what the naive replicates say of its sum of squares
--   deficit  = alpha^2 - alpha - phi               what they miss; without the "- alpha" when there is no fpc
-- A donor with the same recipients in several items has its figures worked out once, for the first.
-- inputs: fi_carried, fi_repeats, fi_weights
-- joins: as written
{% import "macros/wide.sql" as wide %}
with carried as (
    select carried.*
    from fi_carried as carried
    semi join fi_repeats as repeats on carried.donor = repeats.donor and carried.item = repeats.first_item
    where {{ wide.in_slice("carried.donor", slice) }}
),

alphas as (
    select
        item,
        donor,
        max(if(person = donor, w0, null)) as weight,
        count(*) - 1 as recipients,
        sum(fraction * w0) as alpha,
{% for k in layout.replicates %}
        sum(fraction * w{{ k }}) - alpha as d{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from fi_weights
    inner join carried using (person)
    group by item, donor
),

phis as (
    select
        item,
        donor,
        weight,
        recipients,
        alpha,
        {% call(k) wide.sum_k(coefficients) %} d{{ k }} * d{{ k }} {% endcall %} as phi
    from alphas
)

select
    repeats.item,
    repeats.donor,
    phis.weight,
    phis.recipients,
    phis.alpha,
    phis.phi,
    phis.alpha * phis.alpha {{ "- phis.alpha" if replicates.has_fpc }} - phis.phi as deficit
from fi_repeats as repeats
inner join phis on repeats.donor = phis.donor and repeats.first_item = phis.item
