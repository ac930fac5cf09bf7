-- One row per trial fit, which is a domain and a replicate with coefficients b:
--   scores     sum_i w_i(k) x_i (y_i - mu_i)
--   curvature  the lower triangle of H = sum_i w_i(k) mu'_i x_i x_i'
-- inputs: {{ source.weights }}, {{ source.observed }}, fi_domains, fi_trial
{% import "macros/domains.sql" as d %}
{% import "macros/regression.sql" as r %}
{% import "macros/wide.sql" as wide %}
{% set plan = batch.plans[0] %}
{% set terms = range(plan.parts | length) %}
with weighted as (
    select
        rolled.domain,
        {{ wide.each("m_{k}", range(1, terms | length + 1)) }},
        unnest({{ numbers | literal }}) as replicate,
        share * unnest([{{ wide.each("w{k}", numbers) }}]) as weight
    from {{ source.weights }}
    inner join ({{ d.rolled_up(batch, source.observed) }}) as rolled using (person)
    where counts
),

fitted as (
    select weighted.*, fit, {{ r.mu(plan) }} as mu
    from weighted
    inner join fi_trial using (domain, replicate)
),

scaled as (
    select *, weight * (m_1 - mu) as residual, weight{{ " * mu * (1 - mu)" if plan.logistic }} as slope from fitted
)

select
    fit,
{% if curved %}
    [
    {% for j in terms %}
        {% for l in range(j + 1) %}sum(slope * {{ r.x(j) }} * {{ r.x(l) }}){{ ", " if l < terms[-1] }}{% endfor %}

    {% endfor %}
    ] as curvature,
{% endif %}
    [{% for j in terms %}sum(residual * {{ r.x(j) }}){{ ", " if not loop.last }}{% endfor %}] as scores
from scaled
group by fit
