-- One row per person in the file, with the study's [columns] that need no imputed value. Each sees those before it.
-- inputs: {{ file }}
with step_0 as (
    select * from {{ file }}
)
{% for name, expression, replaces in definitions %}

, step_{{ loop.index }} as (
    {% if replaces %}
    select * replace ({{ expression }} as {{ name | ident }})
    {% else %}
    select *, {{ expression }} as {{ name | ident }}
    {% endif %}
    from step_{{ loop.index0 }}
)
{% endfor %}

select * from step_{{ definitions | length }}
