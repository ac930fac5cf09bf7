{# Incomes are rounded to six decimals, so that the order of addition cannot move one across a threshold. #}
{% macro rounded(income) -%}
round({{ income }}, 6)
{%- endmacro %}

{# A family is poor when its income is strictly below its threshold. #}
{% macro is_poor(family_income, threshold) -%}
{{ family_income }} < {{ threshold }}
{%- endmacro %}
