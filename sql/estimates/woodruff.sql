-- The variances of a quantile, from those V of the share below it: se = (Q(p + 2 sqrt V) - Q(p - 2 sqrt V)) / 4.
-- `scale` turns the share's replicate deviations into the quantile's, for covariances.
with limits as (
    select
        method,
        domain,
        undefined,
        sqrt(if(variance >= 0, variance, null)) as share_se,
        {{ plan.p | literal }} - 2 * share_se as low,
        {{ plan.p | literal }} + 2 * share_se as high
    from fi_variances
),

shares as (
    select distribution.domain, distribution.amount, distribution.weight_below / domains.weight + 1e-12 as share
    from fi_distribution as distribution
    inner join fi_domains as domains on distribution.domain = domains.domain
),

ends as (
    select
        limits.method,
        limits.domain,
        min(if(shares.share >= limits.low, shares.amount, null)) as lower_end,
        coalesce(min(if(shares.share >= limits.high, shares.amount, null)), max(shares.amount)) as upper_end
    from shares
    inner join limits on shares.domain = limits.domain
    group by limits.method, limits.domain
)

select
    limits.method,
    limits.domain,
    null::varchar as level,
    quantiles.quantile as estimate,
    ((ends.upper_end - ends.lower_end) / 4) ** 2 as variance,
    limits.undefined,
    coalesce(-sqrt(variance) / nullif(limits.share_se, 0), 0) as scale,
    case
        when limits.share_se is null then 'The variance of the share below the quantile is negative or undefined.'
        when limits.low < 0 or limits.high > 1 then 'The interval for the quantile ran past an end of the data and was clamped.'
        when variance = 0 and limits.share_se > 0 then 'Tied values span the whole interval for the quantile.'
    end as remark
from limits
left join ends on limits.method = ends.method and limits.domain = ends.domain
left join fi_quantiles as quantiles on limits.domain = quantiles.domain
