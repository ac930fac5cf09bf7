{# One statement, of a query and the steps that it reads. #}
with
{% for name, step in steps.items() %}
{{ name }} as (
{{ step }}
){{ "," if not loop.last }}
{% endfor %}

select * from (
{{ query }}
) as fused
