{# Work out some derived columns, in order, in each version of the CTE `step_0`. The last step is `derived`.
   `present` are those that step_0 has already. For a sum or recode it also has the formula's value in the sample. #}
{% macro steps(entries, present) -%}
{% for entry in entries %}
    {% set name, was = entry.name | ident, ("fi_was_" ~ entry.name) | ident %}
    {% set value %}
    {% if entry.kind == "sum" %}
        cast_to_type({{ name }} + coalesce({{ entry.sql }} - {{ was }}, 0), {{ name }})
    {% elif entry.kind == "recode" %}
        if({{ entry.sql }} is distinct from {{ was }}, cast_to_type({{ entry.sql }}, {{ name }}), {{ name }})
    {% else %}
        {{ entry.sql }}
    {% endif %}
    {% endset %}
step_{{ loop.index }} as (
    select
    {% if entry.name in present %}
        * replace ({{ value | trim }} as {{ name }})
    {% else %}
        *,
        {{ value | trim }} as {{ name }}
    {% endif %}
    from step_{{ loop.index0 }} as p
),

{% endfor %}
derived as (
    select * from step_{{ entries | length }}
)
{%- endmacro %}
