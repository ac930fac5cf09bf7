-- One row per unit: two Hadamard rows, and the load on each (Fay and Train 1995, sections 2.1 and 2.2).
-- A pair is contrasted as (1, -1). A triplet has the orthogonal contrasts (1, -1, 0) and (1, 1, -2), scaled so that
-- their squares add to 3/2 of the sum of squares about its mean.
-- Self-representing units share the rows that are left. In sort order they take (1, 2), (2, 3), ..., in closed
-- loops of step 1, then step 2, and so on. With rho = 1/2, their loads are 2^(-3/2).
-- inputs: fi_psus, fi_collapsed
{% set first_free = contrasts + 1 if contrasts else 0 %}
{% set free = [count - first_free, 2] | max %}
with sorted as (
    select
        stratum,
        unit,
        row_number() over (order by position) - 1 as place,
        count(*) over () as units
    from fi_psus
    where self_representing
),

looped as (
    select
        *,
        place // {{ free }} % {{ free - 1 }} + 1 as step,
        {{ free }} // gcd(step, {{ free }}) as loop_length,
        (place % {{ free }} // loop_length + place % loop_length * step) % {{ free }} as row_a,
        {{ (replicates.chain == "closed") | literal }} and units <= {{ free }} and place = units - 1 as closes
    from sorted
),

loaded as (
    select
        stratum,
        unit,
        true as corrected,
        {{ first_free }} + row_a as row_a,
        {{ first_free }} + if(closes, 0, (row_a + step) % {{ free }}) as row_b,
        sqrt(0.5) as load_a,
        -sqrt(0.5) as load_b
    from looped
    union all
    select
        stratum,
        unit,
        false,
        first_row,
        first_row + members - 2,
        [1, -1, 0][member] * if(members = 2, 1, sqrt(3) / 2),
        [1, 1, -2][member] * if(members = 2, 0, 0.5)
    from fi_collapsed
)

select
    *,
    null::integer as deleted_in,
    dense_rank() over (order by row_a, row_b, load_a, load_b) as factor_class
from loaded
