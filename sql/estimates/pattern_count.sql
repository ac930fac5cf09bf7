-- One row: how many of a plan's domains use just the by columns of one pattern.
-- inputs: fi_cells
{% import "macros/domains.sql" as d %}
select count(*) as domains
from (
    select distinct
{% for n in range(1, plan.depth + 1) %}
        if({{ d.uses(pattern, n) }}, by_{{ n }}, null) as by_{{ n }},
{% endfor %}
        plan
    from fi_cells
    where plan = {{ plan.number }}
) as kinds
