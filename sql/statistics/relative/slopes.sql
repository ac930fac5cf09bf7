-- One row per domain: its figure, and the slopes of that in the domain's own share y / x and in the share below the
-- median. With L the line, M the median of those below it, and F and f the domain's distribution and density:
--   rate = F(L)          d rate = dF(L) + f(L) dL
--   gap = 1 - M / L      d gap = M dL / L^2 - dM / L,   where dM = (dF(L) / 2 - dF(M) + f(L) dL / 2) / f(M)
-- inputs: fi_distribution, fi_line, fi_domains
{% import "macros/distribution.sql" as f %}
with rates as (
    select domain, {{ f.share_below("line") }} as rate
    from fi_distribution
    cross join fi_line
    where line is not null
    group by domain
),

middles as (
    select domain, rate, if(rate > 0, {{ f.quantile("rate / 2") }}, null) as middle
    from fi_distribution
    inner join rates using (domain)
    group by domain, rate
),

densities as (
    select
        domain,
        rate,
        middle,
        {{ f.share_below("middle") }} as below_middle,
        {{ f.density("line", "width") }} as at_line,
        {{ f.density("middle", "width") }} as at_middle
    from fi_distribution
    inner join middles using (domain)
    inner join (select domain, line, spread / n ** 0.2 as width from fi_domains cross join fi_line) as w using (domain)
    group by domain, rate, middle
)

select
    domain,
    below_median,
{% if plans[0].statistic.is_share %}
    null::double as middle,
    rate as point,
    rate as own_share,
    1 as own_slope,
    coalesce(at_line * line_per_share, 0) as line_slope
{% else %}
    middle,
    1 - middle / line as point,
    rate / 2 - below_middle as own_share,
    -1 / (line * at_middle) as own_slope,
    (middle / line ** 2 + own_slope * at_line / 2) * line_per_share as line_slope
{% endif %}
from densities
cross join fi_line
