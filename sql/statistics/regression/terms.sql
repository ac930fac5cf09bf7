-- y is a row's influence on a coefficient of its domain, H^-1 x (y - mu(x'b)), with b and H from the full sample.
-- inputs: fi_influences, fi_domains
{% import "macros/domains.sql" as d %}
{% import "macros/regression.sql" as r %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    pattern as only_pattern,
    {{ plans[0].parts | map(attribute="name") | list | literal }}[part] as category,
    1 as term,
    share * {{ r.dot(plans[0], "h") }} * (m_1 - {{ r.mu(plans[0]) }}) as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
inner join fi_influences using (domain)
where estimable
