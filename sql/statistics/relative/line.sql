-- One row: the median, the line, and how the line moves with the share below the median.
--   d line = -fraction dF(median) / f(median)
-- A density's kernel has Silverman's width, which is `spread` over the fifth root of the sample.
-- inputs: fi_reference_values
{% import "macros/distribution.sql" as f %}
with incomes as (
    select
        amount,
        weight,
        persons,
        sum(weight) over (order by amount rows unbounded preceding) / sum(weight) over () + 1e-12 as share
    from (
        select amount, sum(weight) as weight, sum(persons) as persons from fi_reference_values group by amount
    ) as amounts
),

centre as (
    select
        {{ f.quantile(0.5) }} as median,
        sqrt(abs(sum(weight * amount ** 2) / sum(weight) - (sum(weight * amount) / sum(weight)) ** 2)) as deviation,
        nullif(0.9 * least(deviation, nullif({{ f.quantile(0.75) }} - {{ f.quantile(0.25) }}, 0) / 1.34), 0) as spread,
        spread / sum(persons) ** 0.2 as width
    from incomes
)

select
    median,
    spread,
    {{ plans[0].fraction | literal }} * median as line,
    {{ f.share_below("median") }} as below_median,
    -{{ plans[0].fraction | literal }} / ({{ f.density("median", "width") }}) as line_per_share
from incomes
cross join centre
group by median, spread
