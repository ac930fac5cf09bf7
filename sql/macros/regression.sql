{% import "macros/rows.sql" as rows %}
{# A regression's first measure is its outcome. Each term is a slot: one value of the row's x, and its place. #}

{# The product of a row's x with a list, whose first entry is 0 and stands for the place -1. #}
{% macro dot(slots, list) -%}
({% for slot in slots %}{{ list }}[{{ slot.place }}::integer + 2] * {{ slot.value }}
    {{ " + " if not loop.last }}{% endfor %})
{%- endmacro %}

{# mu(x'b), the fitted mean. #}
{% macro mu(plan, slots) -%}
{% if plan.logistic %}1 / (1 + exp(least(-{{ dot(slots, "b") }}, 700))){% else %}{{ dot(slots, "b") }}{% endif %}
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
{% for term in plan.on if not term.factors %}
        and {{ term.sql }} is not null
{% endfor %}
        and {{ plan.measures.y }} is not null
)
{%- endmacro %}
