-- One row per method, domain, level and replicate, with the estimate's totals. Replicate 0 is the full sample.
-- A method that changes imputed values adds its changes to the naive totals: fractional to each replicate's, and
-- second-neighbour to the full sample's. The latter has rows only for the replicates that change a domain.
{% import "macros/values.sql" as v %}
{% set columns = v.names(plan.columns, "parts") %}
with grid as (
    select method, replicate from fi_coefficients
        where method in ({{ plan.methods | map("literal") | join(", ") }}) and method <> 'second-neighbour'
    union all
    select 'naive', 0
),

pieces as (
    select parts.method, parts.domain, parts.level, parts.replicate, {{ columns }}
    from fi_parts as parts
    where parts.replicate > 0 or parts.method = 'naive'
{% if "fractional" in plan.methods %}
    union all
    select 'fractional', parts.domain, parts.level, parts.replicate, {{ columns }}
    from fi_parts as parts
    where parts.method = 'naive' and parts.replicate > 0
{% endif %}
{% if "second-neighbour" in plan.methods %}
    union all
    select changes.method, parts.domain, parts.level, changes.replicate, {{ columns }}
    from fi_parts as changes
    inner join fi_parts as parts on changes.domain = parts.domain and changes.level is not distinct from parts.level
    where changes.method = 'second-neighbour' and parts.method = 'naive'
{% endif %}
    union all
    select grid.method, domains.domain, levels.level, grid.replicate{% for name in plan.columns %}, {{ "null" if plan.kind == "gini" else 0 }}{% endfor %}

    from grid
    cross join fi_domains as domains
    cross join {{ "fi_levels" if plan.kind == "shares" else "(select null::varchar as level)" }} as levels
)

select
    method,
    domain,
    level,
    replicate,
{% for name in plan.columns %}
    sum({{ name | ident }}) as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
from pieces
group by method, domain, level, replicate
