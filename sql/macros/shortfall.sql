{# What the poverty gap averages: how far a poor person's family falls short, as a share of its threshold.
   Severity squares it. Outside the poverty universe it is NULL. #}
{% macro shortfall(poor, income, threshold, power) -%}
case {{ poor }} when true then (1 - {{ income }} / {{ threshold }}) ** {{ power }} when false then 0 end
{%- endmacro %}
