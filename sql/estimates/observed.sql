-- One row per row of imputed values: its domain, and the measures that the estimate takes of it.
-- A row counts if it passes the estimate's `where` and none of its measures is missing.
with measured as (
    select
        fi_person as person,
        fi_share as share,
{% for key in ["recipient", "item", "rank"] if switched %}
        fi_{{ key }} as {{ key }},
{% endfor %}
{% for name in plan.by %}
        p.{{ name | ident }}::varchar as by_{{ loop.index }},
{% endfor %}
{% for expression in plan.measures.values() %}
        case when {{ plan.where }}::boolean then {{ expression }}::{{ "varchar" if plan.kind == "shares" else "double" }} end
            as m_{{ loop.index }},
{% endfor %}
        coalesce({{ plan.where }}::boolean, false) as included
    from {{ rows | ident }} as p
)

select *, {% for name in plan.measures %}m_{{ loop.index }} is not null{{ " and " if not loop.last }}{% endfor %} as counts
from measured
