-- One row per domain: Q(p), the smallest value whose weighted share at or below it reaches p.
-- inputs: fi_distribution
{% import "macros/domains.sql" as d %}
{% import "macros/distribution.sql" as f %}
select domain, {{ f.reaching(d.of_plan(batch, "p")) }} as quantile
from fi_distribution
group by domain
