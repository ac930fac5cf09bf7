-- One row per domain, method and replicate, with a script's totals. Replicate 0 is the full sample.
{% import "macros/domains.sql" as d %}
{% import "macros/values.sql" as v %}
select
    domains.label as domain,
{% for name in plan.by %}
    {{ d.typed("domains.by_" ~ loop.index, plan.by_types[loop.index0]) }} as {{ name | ident }},
{% endfor %}
    totals.method,
    totals.replicate,
    {{ v.names(plan.columns, "totals") }},
    domains.n as fi_n,
    domains.domain as fi_order
from fi_totals as totals
inner join fi_domains as domains on totals.domain = domains.domain
