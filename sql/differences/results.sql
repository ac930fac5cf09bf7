-- One row per name, domain and method: a difference, its variance, and the two-sided normal test that it is zero.
-- inputs: fi_pairs, fi_deviations, fi_coefficients
{% import "macros/notes.sql" as notes %}
{% import "macros/variance.sql" as v %}
with variances as (
{{ v.variances("fi_pairs", "fi_deviations") }}
),

tested as (
    select
        pairs.*,
        if(pairs.has_variance, variances.variance, null) as variance,
        pairs.estimate / sqrt(if(pairs.has_variance and variances.variance > 0, variances.variance, null)) as z
    from fi_pairs as pairs
    inner join variances using (method, figure)
)

select
    name as definition,
    name,
    domain,
    label,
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
