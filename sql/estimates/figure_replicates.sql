-- One row per name, domain and method, with its replicates' deviations as a list. The design's replicates deviate from
-- `centre`, and those that a method adds from `point`. A quantile's are linearised: see woodruff.sql.
-- inputs: fi_deviations, fi_outcomes, fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
with lists as (
    select
        method,
        figure,
        avg(deviations.estimate - deviation) filter (where replicate <= {{ layout.design_count }}) as centre,
        list(replicate) as replicates,
        list(coalesce(scale, 1) * deviation) as deviations
    from fi_deviations as deviations
    inner join fi_outcomes using (method, figure)
    where replicate > 0
    group by method, figure
)

select
    {{ d.of_plan(batch, "name") }} as definition,
    figures.name,
    domains.domain_name as domain,
    method,
    if(outcomes.scale is null, lists.centre, outcomes.estimate) as centre,
    outcomes.estimate as point,
    lists.replicates,
    lists.deviations
from lists
inner join fi_outcomes as outcomes using (method, figure)
inner join fi_figures as figures using (figure)
inner join fi_domains as domains using (plan, domain)
where outcomes.estimate is not null and (domains.n > 0 or domains.n_missing = 0)
