-- One row per domain and method: a difference, its variance, and the two-sided normal test that it is zero.
{% import "macros/notes.sql" as notes %}
{% import "macros/variance.sql" as v %}
with sums as (
    select stored.domain, stored.method, sum(coefficients.coefficient * stored.deviation * stored.deviation) as variance
    from fi_replicate_estimates as stored
    inner join fi_coefficients as coefficients using (method, replicate)
    where stored.definition = {{ difference.name | literal }}
    group by stored.domain, stored.method
),

tested as (
    select
        pairs.*,
        if(pairs.has_variance, coalesce(sums.variance, 0), null) as variance,
        pairs.estimate / sqrt(if(pairs.has_variance and sums.variance > 0, sums.variance, null)) as z
    from fi_pairs as pairs
    left join sums on pairs.domain = sums.domain and pairs.method = sums.method
)

select
    {{ difference.name | literal }} as definition,
    {{ difference.name | literal }} as name,
    domain,
    domain_order,
    by_values,
    method,
    estimate,
    variance,
    if(z is null, null, {{ v.p_value("z") }}) as p_value,
    n,
    nullif(concat_ws(
        ' ',
        {{ notes.on_variance("variance", "method", replicates.method == "none") }},
        if(doubtful, 'See the notes on the two estimates.', null)
    ), '') as note
from tested
