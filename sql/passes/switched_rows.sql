-- One row per switched row, as an estimate sees it. The columns that depend on the inputs are worked out again,
-- in turn.
-- A sum keeps its published value, and moves by as much as its formula does. Any other recode keeps its published
-- value unless its formula changes.
-- inputs: fi_rows, {{ switched }}
with point as (
    select
{% for name, formula in reach.recodes %}
        {{ formula }} as fi_point_{{ loop.index }},
{% endfor %}
        *
    from fi_rows
    where fi_file = 1
),

step_0 as (
    select
        p.* replace (
{% for item in reach.items %}
    {% set name %}{{ layout.spelling(item.name) | ident }}{% endset %}
            coalesce(switched.input_{{ item.number }}, p.{{ name }}) as {{ name }},
{% endfor %}
{% for source in reach.derived %}
            switched.{{ source }} as {{ layout.derived[source] | ident }},
{% endfor %}
            switched.share as fi_share
        ),
        switched.switch as fi_switch
    from {{ switched }} as switched
    inner join point as p on switched.person = p.fi_person
)
{% for name, formula in reach.recodes + reach.columns %}

, step_{{ loop.index }} as (
    select
        * replace (
    {% set point = "fi_point_" ~ loop.index %}
    {% if loop.index > reach.recodes | length %}
            {{ formula }}
    {% elif name in imputation.sums %}
            cast_to_type({{ name | ident }} + coalesce({{ formula }} - {{ point }}, 0), {{ name | ident }})
    {% else %}
            if({{ formula }} is distinct from {{ point }}, cast_to_type({{ formula }}, {{ name | ident }}),
                {{ name | ident }})
    {% endif %}
                as {{ layout.spelling(name) | ident }}
        )
    from step_{{ loop.index0 }}
)
{% endfor %}

select * from step_{{ (reach.recodes + reach.columns) | length }}
