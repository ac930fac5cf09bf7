{# An estimate's `by` columns travel as text, under the names by_1, by_2, ... #}

{# The by columns, each followed by a comma. #}
{% macro by(plan, alias=none) -%}
{% for name in plan.by %}{{ alias ~ "." if alias }}by_{{ loop.index }}, {% endfor %}
{%- endmacro %}

{# The condition that a row of `alias` lies in a row of `domains` that uses the first `depth` by columns. #}
{% macro within(alias, domains, depth) -%}
{{ domains }}.depth = {{ depth }}
{%- for n in range(1, depth + 1) %} and {{ alias }}.by_{{ n }} is not distinct from {{ domains }}.by_{{ n }}{% endfor %}
{%- endmacro %}

{# Each row of a relation, once for every domain that it lies in. #}
{% macro rolled_up(plan, relation) -%}
{% for depth in range(plan.by | length + 1) %}
select domains.domain, domains.depth, cells.*
from {{ relation }} as cells
inner join fi_domains as domains on {{ within("cells", "domains", depth) }}
{{ "union all" if not loop.last }}
{% endfor %}
{%- endmacro %}

{# The columns that say which swap a row belongs to, if it belongs to one. #}
{% macro swap(switched, alias=none) -%}
{% for key in ["recipient", "item", "rank"] if switched %}{{ alias ~ "." if alias }}{{ key }}, {% endfor %}
{%- endmacro %}

{# A by value in a domain's label. Text that could be mistaken for another label is quoted. #}
{% macro label(value) -%}
case
    when {{ value }} is null then 'NULL'
    when regexp_matches({{ value }}, '^NULL$|^''|, .*=') then '''' || replace({{ value }}, '''', '''''') || ''''
    else {{ value }}
end
{%- endmacro %}

{# The name of an estimate, or of one level of its shares. #}
{% macro named(plan, level) -%}
{{ plan.name | literal }} || coalesce('[' || {{ level }} || ']', '')
{%- endmacro %}

{# A stored by value, back in its column's type. #}
{% macro typed(text, type) -%}
{{ text if type == "VARCHAR" else "cast(" ~ text ~ " as " ~ type ~ ")" }}
{%- endmacro %}
