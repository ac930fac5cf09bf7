-- One row per method with values or weights of its own, plan, combination of the by columns and distinct value.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
{% for source in batch.sources %}
-- inputs: {{ source.weights }}, {{ source.observed }}
select
    {{ source.method | literal }} as method,
    plan,
    {{ d.by(batch) }}
    m_1 as amount,
    {{ wide.each("sum(share * w{k}) as w{k}", [0] + layout.replicates) }}
from {{ source.weights }}
inner join {{ source.observed }} using (person)
where counts and plan in {{ d.numbers(plans) }}
group by plan, {{ d.by(batch) }} m_1
{{ "union all" if not loop.last }}
{% endfor %}
