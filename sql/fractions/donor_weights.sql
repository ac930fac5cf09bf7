-- One row per item and point donor, for one batch of `fi_loads` (Kim, Fuller and Bell, section 3).
--   alpha    = w_i + sum_j f_ij w_j                the weight that its value carries; alpha(k) is the same in replicate k
--   phi      = sum_k c_k (alpha(k) - alpha)^2      what the naive replicates say of its sum of squares
--   deficit  = alpha^2 - alpha - phi               what they miss; without the "- alpha" when there is no fpc
-- The replicates are taken in blocks, which keeps each pass over the weights in the processor's cache.
{% import "macros/wide.sql" as wide %}
{% set times = "carried.fraction * " if imputation.point_donors > 1 else "" %}
{% set deviation = "(sum(" ~ times ~ "w.w{k}) - sum(" ~ times ~ "w.w0))" %}
with loads as (
    select * from fi_loads where load_number between {{ batch[0] }} and {{ batch[-1] }}
),

carried as (
    select loads.load_number, carried.donor, carried.person, carried.fraction
    from fi_carried as carried
    inner join loads on carried.item = loads.first_item and carried.donor = loads.donor
),

blocks as (
{% for block in coefficients | batch(50) %}
    select
        carried.load_number,
        max(if(carried.person = carried.donor, w.w0, 0)) as weight,
        count(*) - 1 as recipients,
        sum({{ times }}w.w0) as alpha,
        {{ wide.weighted_sum(deviation ~ " * " ~ deviation, block, 50 * loop.index0 + 1) }}
            as phi
    from fi_weights as w
    inner join carried on w.person = carried.person
    group by carried.load_number
    {{ "union all" if not loop.last }}
{% endfor %}
),

sums as (
    select load_number, min(weight) as weight, min(recipients) as recipients, min(alpha) as alpha, sum(phi) as phi
    from blocks
    group by load_number
)

select
    unnest(loads.items) as item,
    loads.donor,
    weight,
    recipients,
    alpha,
    phi,
    alpha * alpha {{ "- alpha " if replicates.has_fpc }}- phi as deficit
from loads
inner join sums on loads.load_number = sums.load_number
