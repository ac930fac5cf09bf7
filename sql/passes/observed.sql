-- One row per plan and row of imputed values: its domain, and the measures that the estimate takes of it.
-- A row counts if it passes the estimate's `where` and none of its measures is missing.
{% for plan, rows in sources %}
-- inputs: {{ rows }}
select
    *,
    included
{% for name in plan.measures %}
    and m_{{ loop.index }} is not null
{% endfor %}
    {{ "and category is not null" if plan.category }} as counts
from (
    select
        {{ plan.number }} as plan,
        {{ "fi_switch" if switched else "null" }}::integer as switch,
        fi_person as person,
        fi_share::double as share,
{% for n in batch.depths %}
        {{ plan.groupings[n - 1].sql if n <= plan.by | length else "null" }}::varchar as by_{{ n }},
{% endfor %}
{% for expression in plan.padded_measures(batch.terms | length) %}
        case when {{ plan.where }}::boolean then {{ expression }}::double end as m_{{ loop.index }},
{% endfor %}
        case when {{ plan.where }}::boolean then {{ plan.category or plan.part | literal }}::varchar end as category,
{% if plan.reference %}
        case when {{ plan.reference }}::boolean then {{ plan.measures.y }}::double end as reference_amount,
{% endif %}
        coalesce({{ plan.where }}::boolean, false) as included
    from {{ rows }} as p
) as measured
{{ "union all" if not loop.last }}
{% endfor %}
