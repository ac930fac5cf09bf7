-- Each coefficient of each domain, in the full sample and each replicate in which it has a value, as y with x = 1.
-- inputs: fi_fits, fi_domains
{% import "macros/domains.sql" as d %}
select
    method,
    plan,
    {{ d.by(batch) }}
    pattern as only_pattern,
    {{ plans[0].parts | map(attribute="name") | list | literal }}[part] as category,
    replicate,
    unnest([1, 2]) as term,
    unnest([coefficient, 1]) as total
from fi_fits
inner join fi_domains using (domain)
