-- One row per domain and method: a formula of a script's totals, with its replicate standard error.
-- inputs: {{ totals }}, {{ totals }}_notes, fi_coefficients
{% import "macros/variance.sql" as v %}
with fi_script_thetas as (
    select method, fi_order as figure, replicate, {{ formula }}::double as theta from {{ totals }}
),

fi_script_deviations as (
{{ v.deviations("fi_script_thetas", replicates, layout.design_count) }}
),

fi_script_variances as (
{{ v.variances("fi_script_deviations", methods) }}
)

select
    domains.domain,
{% for name in by %}
    domains.{{ name | ident }},
{% endfor %}
    variances.method,
    variances.estimate,
    variances.variance,
    sqrt(if(variances.variance >= 0, variances.variance, null)) as se,
    domains.fi_n as n,
    nullif(concat_ws(
        ' ',
        if(variances.variance < 0, 'The variance estimate is negative, so there is no standard error.', null),
        nullif(variances.undefined, 0) || ' replicate(s) have no estimate and are left out.',
        notes.cautions
    ), '') as note
from fi_script_variances as variances
inner join {{ totals }} as domains on variances.figure = domains.fi_order and domains.replicate = 0
left join {{ totals }}_notes as notes on variances.figure = notes.figure and variances.method = notes.method
order by domains.fi_order, variances.method <> 'naive', variances.method
