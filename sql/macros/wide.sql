{# Replicates are stored side by side: w0 is the full-sample weight, and w1..wR are the replicates'. #}

{# `pattern` once per number, with {k} replaced, separated by commas. #}
{% macro each(pattern, numbers) -%}
{% for k in numbers %}{{ pattern.replace("{k}", k | string) }}{{ ", " if not loop.last }}{% endfor %}
{%- endmacro %}

{% macro _halves(terms) -%}
{% if terms | length > 8 %}
({{ _halves(terms[:terms | length // 2]) }}
+ {{ _halves(terms[terms | length // 2:]) }})
{%- else %}
({{ terms | join(" + ") }})
{%- endif %}
{%- endmacro %}

{# sum_k c_k times the calling block, which is given k. It is bracketed in halves to keep the expression shallow. #}
{% macro sum_k(coefficients) -%}
{% set terms = [] %}
{% for c in coefficients %}
{% set _ = terms.append((c | literal ~ " * " if c != 1 else "") ~ caller(loop.index) | trim) %}
{% endfor %}
{{ _halves(terms) }}
{%- endmacro %}

{# The weight column whose number is the expression `replicate`, found by bisection. #}
{% macro pick(alias, replicate, last, first=0) -%}
{% if first == last %}{{ alias }}.w{{ first }}
{%- else %}
{% set middle = (first + last) // 2 %}
case when {{ replicate }} <= {{ middle }} then {{ pick(alias, replicate, middle, first) }}
else {{ pick(alias, replicate, last, middle + 1) }} end
{%- endif %}
{%- endmacro %}

{# The condition that a number is in one of the ranges into which large work is cut, to bound its memory. #}
{% macro in_slice(number, slice) -%}
{{ number ~ " between %d and %d" % slice if slice else "true" }}
{%- endmacro %}
