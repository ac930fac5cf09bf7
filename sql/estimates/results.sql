-- One row per name, domain and method, with the reasons to doubt it.
-- srs_variance is what a simple random sample of the domain's n persons, without replacement, would give.
{% import "macros/domains.sql" as d %}
{% import "macros/notes.sql" as notes %}
with figures as (
    select
        variances.* exclude (estimate, variance),
        domains.* exclude (domain),
        domains.n = 0 and domains.n_missing > 0 as all_missing,
        if(all_missing, null, variances.estimate) as figure,
        if(figure is null, null, variances.variance) as figure_variance,
        (1 - domains.n / domains.weight) / (domains.n - 1) as srs_factor
    from fi_variances as variances
    inner join fi_domains as domains on variances.domain = domains.domain
)

select
    {{ plan.name | literal }} as definition,
    {{ d.named(plan, "level") }} as name,
    level,
    label as domain,
    figures.domain as domain_order,
    by_values,
    method,
    figure as estimate,
    figure_variance as variance,
    if(n > 1 and srs_factor > 0, srs_factor, null) *
{% if plan.statistic == "total" %}
    (weight * yy - y * y)
{% elif plan.kind == "totals" %}
    weight * (yy - 2 * figure * xy + figure * figure * xx) / (x * x)
{% else %}
    {{ "figure * (1 - figure)" if plan.kind == "shares" else "null" }}
{% endif %}
        as srs_variance,
    n,
    n_missing,
    case
        when all_missing then 'Every value in this domain is missing.'
        when n = 0 then 'No sample person is in this domain, which does not show that nobody is.'
        when figure is null then 'The denominator is zero.'
        else nullif(concat_ws(
            ' ',
            remark,
            {{ notes.on_variance("figure_variance", "method", replicates.method == "none") }},
            if(undefined > 0, format('{} replicate(s) have no estimate and are left out, '
                || 'so the standard error is too small.', undefined), null),
            if(n < 10 and {{ (replicates.method != "none") | literal }}, format('Only {} sample person(s).', n), null),
{# Persons outside the poverty universe have no status, and a count of the poor is no worse for it. #}
{% set leaves_out = "total" if plan.statistic == "total" else "denominator" %}
            if(
                n_missing > 0 and {{ (not (plan.statistic == "total" and plan.only_poor)) | literal }},
                format('The {{ leaves_out }} leaves out {} sample person(s) with no value.', n_missing),
                null
            )
        ), '')
    end as note
from figures
