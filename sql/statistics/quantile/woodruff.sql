-- One row per method and quantile, from the variance V of the share below it:
--   se = (Q(p + 2 sqrt V) - Q(p - 2 sqrt V)) / 4
-- `scale` turns the share's replicate deviations into the quantile's, for covariances.
-- inputs: fi_variances, fi_figures, fi_distribution, fi_quantiles
{% import "macros/distribution.sql" as f %}
{% import "macros/domains.sql" as d %}
with limits as (
    select
        method,
        figure,
        domain,
        sqrt(if(variance >= 0, variance, null)) as share_se,
        {{ d.of_plan(batch, "p") }} as p
    from fi_variances
    inner join fi_figures using (figure)
    where plan in {{ d.numbers(plans) }}
),

ends as (
    select method, figure, {{ f.woodruff("p", "share_se") }} as variance
    from fi_distribution
    inner join limits using (domain)
    group by method, figure
)

select
    method,
    figure,
    fi_quantiles.quantile as estimate,
    variance,
    coalesce(-sqrt(variance) / nullif(share_se, 0), 0) as scale,
    case
        when share_se is null then 'The variance of the share below the quantile is negative or undefined.'
        when 2 * share_se > least(p, 1 - p)
            then 'The interval for the quantile ran past an end of the data and was clamped.'
        when variance = 0 and share_se > 0 then 'Tied values span the whole interval for the quantile.'
    end as remark
from limits
left join ends using (method, figure)
left join fi_quantiles using (domain)
