{% import "macros/rows.sql" as rows %}
{# A regression's measures are its outcome, m_1, and its terms, m_2 and on. The constant is term 0. #}

{% macro x(j) -%}
{{ "m_" ~ (j + 1) if j else "1" }}
{%- endmacro %}

{# The product of a row's terms with the columns prefix_0, prefix_1, ... #}
{% macro dot(plan, prefix) -%}
({% for j in range(plan.parts | length) %}{{ prefix }}_{{ j }} * {{ x(j) }}{{ " + " if not loop.last }}{% endfor %})
{%- endmacro %}

{# mu(x'b), the fitted mean. #}
{% macro mu(plan) -%}
{% if plan.logistic %}1 / (1 + exp(least(-{{ dot(plan, "b") }}, 700))){% else %}{{ dot(plan, "b") }}{% endif %}
{%- endmacro %}

{# The completed rows that a regression counts, before its terms are expanded. #}
{% macro counted(plan) -%}
(
    select *
    from (
{{ rows.sample(plan.layout, plan.columns, 1) }}
    ) as p
    where
        fi_person in (select person from {{ plan.weights }} where w0 <> 0)
        and {{ plan.where }}::boolean
{% for term in plan.on %}
        and {{ term.sql }} is not null
{% endfor %}
        and {{ plan.measures.y }} is not null
)
{%- endmacro %}
