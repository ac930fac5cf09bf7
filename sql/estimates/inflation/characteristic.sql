-- One row per group and figure of one estimate, from its repeated imputations.
-- W is the mean naive variance and B the variance between the m estimates: factor = sqrt((W + (1 + 1/m) B) / W).
{% import "macros/domains.sql" as d %}
select
    domains.by_values[:-2] as by_values,
    {{ d.named(plan, "variances.level") }} as characteristic,
    {{ data_items | literal }} as data_items,
    avg(variances.variance) as within,
    var_samp(variances.estimate) as between_imputations,
    sqrt(1 + (1 + 1 / {{ variance.inflation.imputations }}) * between_imputations / within) as factor
from fi_variances as variances
inner join fi_domains as domains on variances.domain = domains.domain
where domains.depth = {{ plan.by | length }}
group by all
having within > 0 and between_imputations is not null
