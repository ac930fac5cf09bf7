-- One row per counted row. Its level has a digit for each domain that it lies in: 1 if its value is below that
-- domain's own quantile. The variance of a quantile comes from that indicator's (Woodruff's method).
{% import "macros/domains.sql" as d %}
{% set depths = range(plan.by | length + 1) %}
select
    observed.person,
    {{ d.swap(switched, "observed") }}{{ d.by(plan, "observed") }}
    concat({% for depth in depths %}if(observed.m_1 < q{{ depth }}.quantile, '1', '0'){{ ", " if not loop.last }}{% endfor %})
        as level,
    observed.share as amount
from fi_observed as observed
{% for depth in depths %}
left join fi_quantiles as q{{ depth }} on {{ d.within("observed", "q" ~ depth, depth) }}
{% endfor %}
where observed.counts
