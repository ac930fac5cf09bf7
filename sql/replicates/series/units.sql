-- One row per unit that a series perturbs: its row of the Hadamard matrix, its sign, and its class of shifts.
-- While there are as many rows as units, the series gives a total's variance exactly. Beyond that units share rows,
-- and the random signs give their cross-products a mean of 0.
-- inputs: fi_perturbed, fi_sample, fi_design, fi_shifts
{% import "macros/values.sql" as v %}
with units as (
    select
        perturbed.unit,
        min(perturbed.centred_in) as centred_in,
        min(sample.id) as id,
        row_number() over (order by min(perturbed.centred_in), perturbed.unit) - 1 as place
    from fi_perturbed as perturbed
    inner join fi_sample as sample on perturbed.person = sample.person
    group by perturbed.unit
)

select
    unit,
    centred_in,
    place % {{ count }} as row_index,
    2 * ({{ v.lot(seed, "'" ~ series.name ~ "' || id") }} % 2) - 1 as sign,
    1 + greatest((select max(factor_class) from fi_design), (select max(factor_class) from fi_shifts))
    + {{ "place" if centred else "2 * row_index + (sign > 0)::integer" }} as factor_class
from units
