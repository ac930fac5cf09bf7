-- One row per domain: Q(p), the smallest value whose weighted share at or below it reaches p.
{% import "macros/domains.sql" as d %}
select
    domains.domain,
    domains.depth,
    {{ d.by(plan, "domains") }}
    min(distribution.amount) as quantile
from fi_distribution as distribution
inner join fi_domains as domains on distribution.domain = domains.domain
where distribution.weight_below / domains.weight >= {{ plan.p | literal }} - 1e-12
group by all
