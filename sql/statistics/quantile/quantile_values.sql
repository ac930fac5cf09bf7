-- One row per plan, combination of its by columns and distinct value, with its full-sample weight.
-- inputs: {{ batch.weights }}, fi_observed
{% import "macros/domains.sql" as d %}
select plan, {{ d.by(batch) }} m_1 as amount, sum(share * w0) as weight
from {{ batch.weights }}
inner join fi_observed using (person)
where counts and plan in {{ d.numbers(plans) }}
group by plan, {{ d.by(batch) }} m_1
