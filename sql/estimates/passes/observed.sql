-- One row per plan and row of imputed values: its domain, and the measures that the estimate takes of it.
-- A row counts if it passes the estimate's `where` and none of its measures is missing. The plans that read the same
-- rows take one look at them.
{% import "macros/rows.sql" as r %}
{% macro choice(plans, column) -%}
case plan{% for plan in plans %} when {{ plan.number }} then {{ column }}_of_{{ plan.number }}{% endfor %} end
{%- endmacro %}
{% for plans, rows in sources %}
select
    plan,
    switch,
    person,
    share,
    {% for n in batch.depths %}
    {{ choice(plans, "by_" ~ n) }} as by_{{ n }},
    {% endfor %}
    {% for n in batch.terms %}
    {{ choice(plans, "m_" ~ n) }} as m_{{ n }},
    {% endfor %}
    {{ choice(plans, "category") }} as category,
    {{ choice(plans, "included") }} as included,
    {{ "reference_amount," if plans[0].reference }}
    case plan
    {% for plan in plans %}
        when {{ plan.number }} then included_of_{{ plan.number }}
        {% for name in plan.measures %}
            and m_{{ loop.index }}_of_{{ plan.number }} is not null
        {% endfor %}
            {{ "and category_of_%d is not null" % plan.number if plan.category }}
    {% endfor %}
    end as counts
from (
    select
    {% for plan in plans %}
        {% set own = "_of_" ~ plan.number %}
        {% for n in batch.depths %}
        {{ plan.groupings[n - 1].sql if n <= plan.depth else "null" }}::varchar as by_{{ n }}{{ own }},
        {% endfor %}
        {% for expression in plan.padded_measures(batch.terms | length) %}
        case when {{ plan.where }}::boolean then {{ expression }}::double end as m_{{ loop.index }}{{ own }},
        {% endfor %}
        case when {{ plan.where }}::boolean
            then {{ plan.category.sql if plan.category else plan.part | literal }}::varchar end
            as category{{ own }},
        coalesce({{ plan.where }}::boolean, false) as included{{ own }},
        {% if plan.reference %}
        case when {{ plan.reference }}::boolean then {{ plan.measures.y }}::double end as reference_amount,
        {% endif %}
    {% endfor %}
        {{ "fi_switch" if switched else "null" }}::integer as switch,
        fi_person as person,
        fi_share::double as share
    from (
    {% if switched %}
{{ r.changes(plans[0].layout, rows.names, rows.sets, rows.schemes) }}
    {% else %}
{{ r.sample(plans[0].layout, rows.names, rows.files, rows.completed) }}
    {% endif %}
    ) as p
) as measured
cross join (select unnest({{ plans | map(attribute="number") | list | literal }}) as plan) as plans
{{ "union all" if not loop.last }}
{% endfor %}
