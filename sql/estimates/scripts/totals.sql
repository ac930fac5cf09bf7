-- One row per domain, method and replicate, with a script's totals. Replicate 0 is the full sample.
-- inputs: fi_totals, fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
select
    domains.domain_name as domain,
{% for name in plan.by %}
    {{ d.typed("domains.by_" ~ loop.index, plan.by_types[loop.index0]) }} as {{ name | ident }},
{% endfor %}
    totals.method,
    totals.replicate::integer as replicate,
{% for name in plan.measures %}
    totals.total_{{ loop.index }} as {{ name | ident }},
{% endfor %}
    domains.n as fi_n,
    totals.figure as fi_order
from fi_totals as totals
inner join fi_figures as figures on totals.figure = figures.figure
inner join fi_domains as domains on figures.domain = domains.domain
where totals.replicate not between {{ layout.published | length + 1 }} and {{ layout.replicate_count }}
