-- One row: the range of the outcome, and the mean and standard deviation of each numeric term.
-- inputs: {{ plan.weights }}
{% import "macros/regression.sql" as r %}
select
    min({{ plan.measures.y }}::double) as lowest,
    max({{ plan.measures.y }}::double) as highest
{% for term in terms %}
    {% set x = "null::double" if term.type == "VARCHAR" else term.sql ~ "::double" %}
    {% set finite = "filter (where isfinite(" ~ x ~ "))" %}
    , [avg({{ x }}) {{ finite }}, stddev_pop({{ x }}) {{ finite }}] as moments_{{ loop.index }}
{% endfor %}
from {{ r.counted(plan) }} as counted
