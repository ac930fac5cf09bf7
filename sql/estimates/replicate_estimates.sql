-- One row per name, domain, method and replicate. A quantile's replicates are linearised: see woodruff.sql.
-- inputs: fi_deviations, fi_outcomes, fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
select
    {{ d.of_plan(batch, "name") }} as definition,
    figures.name,
    domains.domain_name as domain,
    method,
    deviations.replicate,
    if(outcomes.scale is null, deviations.estimate, outcomes.estimate + outcomes.scale * deviations.deviation)
        as estimate,
    coalesce(outcomes.scale, 1) * deviations.deviation as deviation
from fi_deviations as deviations
inner join fi_outcomes as outcomes using (method, figure)
inner join fi_figures as figures using (figure)
inner join fi_domains as domains using (plan, domain)
where outcomes.estimate is not null and (domains.n > 0 or domains.n_missing = 0)
