{# Replicates are stored side by side: w0 is the full-sample weight, and w1..wR are the replicates'. #}

{# `pattern` once per number, with {k} replaced, separated by commas. #}
{% macro each(pattern, numbers) -%}
{% for k in numbers %}{{ pattern.replace("{k}", k | string) }}{{ ", " if not loop.last }}{% endfor %}
{%- endmacro %}

{# The sum of c_k times `pattern` over the replicates, bracketed in halves to keep the expression shallow. #}
{% macro weighted_sum(pattern, coefficients, first=1) -%}
{% if coefficients | length > 8 %}
{% set half = coefficients | length // 2 %}
({{ weighted_sum(pattern, coefficients[:half], first) }}
+ {{ weighted_sum(pattern, coefficients[half:], first + half) }})
{%- else %}
({% for c in coefficients %}{{ c | literal ~ " * " if c != 1 }}{{ pattern.replace("{k}", (first + loop.index0) | string) }}{{ " + " if not loop.last }}{% else %}0{% endfor %})
{%- endif %}
{%- endmacro %}

{# The weight column whose number is the expression `replicate`, found by bisection. #}
{% macro pick(alias, replicate, last, first=0) -%}
{% if first == last %}{{ alias }}.w{{ first }}
{%- else %}
{% set middle = (first + last) // 2 %}
if({{ replicate }} <= {{ middle }}, {{ pick(alias, replicate, middle, first) }}, {{ pick(alias, replicate, last, middle + 1) }})
{%- endif %}
{%- endmacro %}
