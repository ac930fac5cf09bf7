-- One row per trial fit, which is a domain and a replicate with coefficients b, and entry (a, b) of its sums. These are
--   the scores   sum_i w_i(k) x_i (y_i - mu_i)
--   and H        sum_i w_i(k) mu'_i x_i x_i'
-- or for adjusted means, the predictions mu_g with everyone at level g, and their slopes.
-- A category's x is 0 at all but one place, so the rows are grouped by the places that some entries need.
-- inputs: {{ source.weights }}, {{ source.observed }}, fi_domains, fi_trial
{% import "macros/domains.sql" as d %}
{% import "macros/regression.sql" as r %}
{% import "macros/wide.sql" as wide %}
{% set plan = batch.plans[0] %}
with weighted as (
    select
        rolled.domain,
        {{ wide.each("m_{k}", range(1, plan.measures | length + 1)) }},
        unnest({{ numbers | literal }}) as replicate,
        share * unnest([{{ wide.each("w{k}", numbers) }}]) as weight
    from {{ source.weights }}
    inner join ({{ d.rolled_up(batch, source.observed) }}) as rolled using (person)
    where counts
),

fitted as (
    select
        weighted.*,
{% for slots in plan.settings %}
        {{ r.mu(plan, slots) }} as mu_{{ loop.index0 }},
{% endfor %}
        {{ r.mu(plan, plan.slots) }} as mu,
        fit
    from weighted
    inner join fi_trial using (domain, replicate)
),

scaled as {{ "materialized" if groups | length > 1 }} (
    select *, weight * (m_1 - mu) as residual, weight{{ " * mu * (1 - mu)" if plan.logistic }} as slope from fitted
)

select * from (
{% for places, entries in groups.items() %}
    select
        fit,
        unnest([{{ entries | map("first") | join(", ") }}]::integer[]) as a,
        unnest([{{ entries | join(", ", 1) }}]::integer[]) as b,
        unnest([{% for entry in entries %}sum({{ entry[2] }}){{ ", " if not loop.last }}{% endfor %}]) as total
    from scaled
    group by {{ (("fit",) + places) | join(", ") }}
    {{ "union all" if not loop.last }}
{% endfor %}
) as entries
where a >= 0 and b >= 0
