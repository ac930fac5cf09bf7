-- One row per method, domain and replicate, with the total of each measure.
{% import "macros/domains.sql" as d %}
with rolled as (
{{ d.rolled_up(plan, "fi_sums") }}
)

select
    method,
    domain,
    null::varchar as level,
    replicate,
{% for name in plan.measures %}
    sum(if(rolled.level = {{ name | literal }}, rolled.total, 0)) as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
from rolled
group by method, domain, replicate
