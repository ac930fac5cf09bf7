-- One row per domain and method: a formula of a script's totals, with its replicate standard error.
{% import "macros/variance.sql" as variance_of %}
with fi_script_totals as (
    select *, null as level from {{ totals }}
),

fi_script_deviations as (
{{ variance_of.deviations(formula, "fi_script_totals", replicates.centred_on_mean) }}
),

fi_script_variances as (
{{ variance_of.variances(formula, "fi_script_totals", "fi_script_deviations", methods) }}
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
    if(variances.undefined > 0, format('{} replicate(s) have no estimate and are left out.', variances.undefined), null) as note
from fi_script_variances as variances
inner join {{ totals }} as domains on variances.domain = domains.domain and domains.replicate = 0
order by domains.fi_order, variances.method <> 'naive', variances.method
