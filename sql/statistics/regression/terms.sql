-- y is a row's influence on a coefficient of its domain, H^-1 x (y - mu(x'b)), with b and H from the full sample.
-- On an adjusted mean, it is that times the mean's slopes, plus the row's own share in the mean of the predictions.
-- inputs: fi_influences, fi_domains
{% import "macros/domains.sql" as d %}
{% import "macros/regression.sql" as r %}
{% set plan = plans[0] %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    pattern as only_pattern,
    {{ plan.parts | map(attribute="name") | list | literal }}[part] as category,
    1 as term,
    share * (
        {{ r.dot(plan.slots, "h") }} * (m_1 - {{ r.mu(plan, plan.slots) }})
{% for slots in plan.settings %}
        + if(part = {{ loop.index }}, ({{ r.mu(plan, slots) }} - point) / population, 0)
{% endfor %}
    ) as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
inner join fi_influences using (domain)
inner join (select domain, weight as population from fi_domains) as sizes using (domain)
where estimable
