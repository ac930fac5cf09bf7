-- One row per method and place: the figures that a Wald test is of.
-- inputs: fi_tested, fi_places, fi_deviations, fi_coefficients
{% import "macros/degrees.sql" as degrees %}
{% import "macros/variance.sql" as v %}
with shares as (
    select method, figure, {{ degrees.between_share("figure") }} as between_share
    from ({{ v.variances("fi_deviations", methods) }}) as variances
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
    n,
    {{ degrees.pooled(replicates, layout, "avg(between_share)") }} as df,
    nullif(concat_ws(' ', if(doubtful, 'See the notes on the estimates that it uses.', null), cautions), '') as note,
    list(figure order by figure) as figures,
    list(if(has_variance, estimate, null) order by figure) as estimates
from fi_tested
inner join fi_places using (method, place)
inner join shares using (method, figure)
group by domain, label, place, by_values, by_labels, method, n, psus, strata, doubtful, cautions
