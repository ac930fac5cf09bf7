-- One row per domain: Q(p), the smallest value whose weighted share at or below it reaches p.
-- inputs: fi_distribution
{% import "macros/domains.sql" as d %}
select domain, min(amount) as quantile
from fi_distribution
where share >= {{ d.of_plan(batch, "p") }}
group by domain
