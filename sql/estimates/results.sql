-- One row per name, domain and method, with the reasons to doubt it.
-- srs_variance is what a simple random sample of the domain's n persons, without replacement, would give.
-- inputs: fi_outcomes, fi_figures, fi_domains, fi_notes
{% import "macros/degrees.sql" as degrees %}
{% import "macros/domains.sql" as d %}
{% import "macros/notes.sql" as notes %}
with figures as (
    select
        * exclude (figure, estimate, variance),
        n = 0 and n_missing > 0 as all_missing,
        if(all_missing, null, estimate) as estimate,
        if(all_missing or estimate is null, null, variance) as variance,
        figure,
        (1 - n / weight) / (n - 1) as srs_factor,
        {{ degrees.pooled(replicates, layout, degrees.between_share("figure")) }} as df,
        {{ d.of_plan(batch, "statistic.is_share") }} and unbounded = 0 as is_share,
        {{ d.of_plan(batch, "case") }} as sampled,
        case
            when {{ d.of_plan(batch, "statistic.family") }} not in ('totals', 'shares') then null
            when is_share then least(cases, nullif(n - cases, 0))
            else cases
        end as rests_on
    from fi_outcomes
    inner join fi_figures using (figure)
    inner join fi_domains using (plan, domain)
    left join fi_notes using (method, figure)
)

select
    {{ d.of_plan(batch, "name") }} as definition,
    name,
    category,
    category_label,
    category_order,
    domain_name as domain,
    label,
    figures.domain as domain_order,
    by_values,
    by_labels,
    method,
    estimate,
    variance,
    if(n > 1 and srs_factor > 0, srs_factor, null) * ({{ d.per_plan(batch, "statistic.srs_variance") }})
        as srs_variance,
    n,
    n_missing,
    x as denominator,
    psus,
    strata,
    df,
    cautions,
    figure,
    is_share,
    {{ d.of_plan(batch, "statistic.tested") }} as tested,
    case
        when all_missing then 'Every value in this domain is missing.'
        when n = 0 then format(
            'No sample {} is in this domain, which does not show that {} is.',
            sampled, if(sampled = 'person', 'nobody', 'none')
        )
        when estimate is null then coalesce(
            if(remark like '%implicates.' or {{ d.of_plan(batch, "statistic.family") }} = 'regression', remark, null),
            'The denominator is zero.'
        )
        else nullif(concat_ws(
            ' ',
            remark,
            {{ notes.on_variance("variance", "method", replicates.method == "none") }},
            if(undefined > 0, format('{} replicate(s) have no estimate and are left out, '
                || 'so the standard error is too small.', undefined), null),
{% if replicates.method != "none" %}
            case
                when n < 10 then format('Only {} sample {}(s).', n, sampled)
                when rests_on between 1 and 4
                    then format('The standard error rests on {} sample {}(s).', rests_on, sampled)
            end,
            {{ notes.on_limits(variance.intervals) }},
{% endif %}
            'The ' || {{ d.of_plan(batch, "leaves_out") }}::varchar
            || ' leaves out ' || nullif(n_missing, 0) || ' sample ' || sampled || '(s) with no value.',
            cautions
        ), '')
    end as note
from figures
