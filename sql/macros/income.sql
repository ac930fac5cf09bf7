{# Incomes are rounded to six decimals, so that the order of addition cannot move one across a threshold. #}
{% macro rounded(income) -%}
round({{ income }}, 6)
{%- endmacro %}
