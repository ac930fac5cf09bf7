-- One row per switch, person and term that the switch changes: the term after it, less the term before.
-- inputs: fi_switched_terms
{% import "macros/domains.sql" as d %}
select plan, switch, person, {{ d.by(batch) }} only_pattern, category, term, sum(amount) as amount
from fi_switched_terms
group by plan, switch, person, {{ d.by(batch) }} only_pattern, category, term
having sum(fi_switched_terms.amount) <> 0
