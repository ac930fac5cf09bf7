-- One row per method, domain and replicate: the weight y below the domain's quantile, and x of all values.
{% import "macros/domains.sql" as d %}
with rolled as (
{{ d.rolled_up(plan, "fi_sums") }}
)

select
    method,
    domain,
    null::varchar as level,
    replicate,
    sum(if(substr(rolled.level, depth + 1, 1) = '1', total, 0)) as y,
    sum(total) as x
from rolled
group by method, domain, replicate
