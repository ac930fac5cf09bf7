-- One row per person in the file, with the study's [columns] that need no imputed value. Each step sees those before.
-- inputs: {{ file }}
with step_0 as (
    select * from {{ file }}
)
{% for step in steps %}

, step_{{ loop.index }} as (
    select
        p.*
    {% for name, expression, replaces in step if replaces %}
        {{ "replace (" if loop.first else "," }} {{ expression }} as {{ name | ident }}{{ ")" if loop.last }}
    {% endfor %}
    {% for name, expression, replaces in step if not replaces %}
        , {{ expression }} as {{ name | ident }}
    {% endfor %}
    from step_{{ loop.index0 }} as p
)
{% endfor %}

select * from step_{{ steps | length }}
