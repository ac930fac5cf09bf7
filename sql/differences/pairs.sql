-- One row per pair of stored figures to subtract. Without named domains, each domain that both estimates have.
-- Two estimates may spell a by column in different letter cases.
-- inputs: fi_results
{% set same = "lower(a.domain) = lower(b.domain) and a.by_values is not distinct from b.by_values" %}
select
    a.method,
    row_number() over (order by a.method, a.domain_order) as figure,
    {{ difference.name | literal }} as name,
    a.name as first_name,
    b.name as second_name,
    a.domain as first_domain,
    b.domain as second_domain,
    if({{ same }}, a.domain, a.domain || ' minus ' || b.domain) as domain,
    if({{ same }}, coalesce(a.label, a.domain),
        concat(coalesce(a.label, a.domain), ' minus ', coalesce(b.label, b.domain)))
        as label,
    a.domain_order,
    if({{ same }}, a.by_values, []) as by_values,
    a.estimate - b.estimate as estimate,
    a.variance is not null and b.variance is not null as has_variance,
    if({{ same }}, greatest(a.n, b.n), a.n + b.n) as n,
    a.note is not null or b.note is not null as doubtful
from fi_results as a
inner join fi_results as b on a.method = b.method
where
    a.name = {{ difference.of | literal }}
    and b.name = {{ (difference.minus or difference.of) | literal }}
{% if difference.domain %}
    and a.domain = {{ difference.domain | literal }}
    and b.domain = {{ difference.minus_domain | literal }}
{% else %}
    and {{ same }}
{% endif %}
