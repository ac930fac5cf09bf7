-- One row per name, domain and method: a formula of stored figures, and its variance.
-- inputs: fi_points, fi_places, fi_deviations, fi_coefficients
{% import "macros/degrees.sql" as degrees %}
{% import "macros/notes.sql" as notes %}
{% import "macros/variance.sql" as v %}
with variances as (
{{ v.variances("fi_deviations", methods) }}
),

figures as (
    select
        places.* replace ({{ degrees.pooled(replicates, layout, degrees.between_share("figure")) }} as df),
        variances.estimate,
        undefined,
        if(has_variance, variance, null) as variance,
        false as is_share
    from variances
    inner join fi_points using (method, figure)
    inner join fi_places as places using (method, place)
)

select
    {{ name | literal }} as definition,
    {{ name | literal }} as name,
    domain,
    label,
    place as domain_order,
    by_values,
    by_labels,
    method,
    estimate,
    variance,
    n,
    psus,
    strata,
    df,
    cautions,
    is_share,
    true as tested,
    nullif(concat_ws(
        ' ',
        if(estimate is null, 'The formula is undefined here.', null),
        {{ notes.on_variance("variance", "method", replicates.method == "none") }},
        if(estimate is null, null, nullif(undefined, 0)) || ' replicate(s) have no estimate and are left out.',
        {{ notes.on_limits(variance.intervals) }},
        if(doubtful, 'See the notes on the estimates that it uses.', null),
        cautions
    ), '') as note
from figures
