-- One row per point donor of the item (Kim, Fuller and Bell, section 3).
--   alpha    = w_i + sum_j f_ij w_j                the weight that its value carries; alpha(k) is the same in replicate k
--   phi      = sum_k c_k (alpha(k) - alpha)^2      what the naive replicates say of its sum of squares
--   deficit  = alpha^2 - alpha - phi               what they miss; without the "- alpha" when there is no fpc
-- The replicates are taken in blocks, which keeps each pass over the weights in the processor's cache.
-- A donor with the same recipients as in an earlier item has the figures that it had there.
{% import "macros/wide.sql" as wide %}
{% set times = "carried.fraction * " if imputation.point_donors > 1 else "" %}
{% set deviation = "(sum(" ~ times ~ "w.w{k}) - sum(" ~ times ~ "w.w0))" %}
with repeats as (
    select donor, first_item from fi_repeats where item = {{ item.number }}
),

carried as (
    select donor, person, fraction
    from fi_carried
    where item = {{ item.number }} and donor in (select donor from repeats where first_item = {{ item.number }})
),

blocks as (
{% for block in coefficients | batch(50) %}
    select
        carried.donor,
        max(if(carried.person = carried.donor, w.w0, 0)) as weight,
        count(*) - 1 as recipients,
        sum({{ times }}w.w0) as alpha,
        {{ wide.weighted_sum(deviation ~ " * " ~ deviation, block, 50 * loop.index0 + 1) }}
            as phi
    from fi_weights as w
    inner join carried on w.person = carried.person
    group by carried.donor
    {{ "union all" if not loop.last }}
{% endfor %}
),

donors as (
    select donor, min(weight) as weight, min(recipients) as recipients, min(alpha) as alpha, sum(phi) as phi
    from blocks
    group by donor
    union all
    select earlier.donor, earlier.weight, earlier.recipients, earlier.alpha, earlier.phi
    from fi_donor_weights as earlier
    inner join repeats on earlier.donor = repeats.donor and earlier.item = repeats.first_item
    where repeats.first_item < {{ item.number }}
)

select
    {{ item.number }} as item,
    donor,
    weight,
    recipients,
    alpha,
    phi,
    alpha * alpha {{ "- alpha " if replicates.has_fpc }}- phi as deficit
from donors
