{# What a row of fi_adjustments owes and its b does not supply. #}
{% macro unmet(row) -%}
case when {{ row }}.outcome = 'root' then 0
    else {{ row }}.owed - ({{ row }}.quadratic * {{ row }}.b + {{ row }}.linear) * {{ row }}.b end
{%- endmacro %}
