{# A person's part in imputing some items together, from the letters in fi_sample.status. #}

{% macro has(letter, items, status="status") -%}
({% for item in items %}substr({{ status }}, {{ item.number }}, 1) = '{{ letter }}'{{ " or " if not loop.last }}{% endfor %})
{%- endmacro %}

{% macro can_donate(items) -%}
({{ has("r", items) }} and not {{ has("m", items) }})
{%- endmacro %}

{# The share of a recipient's weight that a donor of this rank has in the point estimate. #}
{% macro fraction(rank, point_donors) -%}
case when {{ rank }} <= {{ point_donors }} then 1 / {{ point_donors }} else 0 end
{%- endmacro %}
