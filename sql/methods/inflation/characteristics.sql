-- One row per group and figure of the estimates, from their repeated imputations.
-- W is the mean naive variance and B the variance between the m estimates: factor = sqrt((W + (1 + 1/m) B) / W).
-- inputs: fi_outcomes, fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
select
    domains.by_values[:-2] as by_values,
    figures.name as characteristic,
    {{ data_items | literal }}[plan] as data_items,
    avg(outcomes.variance) as within,
    var_samp(outcomes.estimate) as between_imputations,
    sqrt(1 + (1 + 1 / {{ variance.inflation.imputations }}) * between_imputations / within) as factor
from fi_outcomes as outcomes
inner join fi_figures as figures using (figure)
inner join fi_domains as domains using (plan, domain)
where domains.pattern = {{ batch.patterns[-1] }}
group by domains.by_values[:-2], figures.name, plan
having within > 0 and between_imputations is not null
