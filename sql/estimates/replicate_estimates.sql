-- One row per name, domain, method and replicate. A quantile's replicates are linearised: see woodruff.sql.
{% import "macros/domains.sql" as d %}
select
    {{ plan.name | literal }} as definition,
    {{ d.named(plan, "deviations.level") }} as name,
    domains.label as domain,
    deviations.method,
    deviations.replicate,
    {{ "variances.estimate + variances.scale * deviations.deviation" if plan.kind == "quantile" else "deviations.estimate" }}
        as estimate,
    variances.scale * deviations.deviation as deviation
from fi_deviations as deviations
inner join fi_domains as domains on deviations.domain = domains.domain
inner join fi_variances as variances
    on
        deviations.method = variances.method
        and deviations.domain = variances.domain
        and deviations.level is not distinct from variances.level
where variances.estimate is not null and (domains.n > 0 or domains.n_missing = 0)
