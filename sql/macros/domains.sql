{# Estimates are computed in batches, in which each is known by a number, `plan`. Its `by` columns travel as text,
   under the names by_1, by_2, ..., and are NULL beyond its last. A domain's `pattern` has a bit for each by column
   that it uses: 0 is everyone, 1 each value of the first, 3 each pair of the first two, and 2 the second alone. #}

{# Whether a pattern uses the n-th by column. #}
{% macro uses(pattern, n) -%}
({{ pattern }} & {{ 2 ** (n - 1) }} <> 0)
{%- endmacro %}

{# The by columns, each followed by a comma. #}
{% macro by(batch, alias=none) -%}
{% for n in batch.depths %}{{ alias ~ "." if alias }}by_{{ n }}, {% endfor %}
{%- endmacro %}

{# The numbers of some plans, for `in`. #}
{% macro numbers(plans) -%}
({{ plans | join(", ", "number") }})
{%- endmacro %}

{# An attribute of a row's plan, as a constant. #}
{% macro of_plan(batch, attribute, plan="plan") -%}
({{ batch.plans | map(attribute=attribute) | list | literal }})[{{ plan }}]
{%- endmacro %}

{# An attribute of a row's plan that is SQL. #}
{% macro per_plan(batch, attribute, plan="plan") -%}
case {{ plan }}
{% for each in batch.plans %}
    when {{ each.number }} then {{ [each] | map(attribute=attribute) | first }}
{% endfor %}
end
{%- endmacro %}

{# Each row of a relation that has `plan` and the by columns, once for every `domain` that it lies in.
   The patterns are not a join of their own, or DuckDB would compare each row with all the domains of its plan. #}
{% macro rolled_up(batch, relation) -%}
select domains.domain, cells.*
from (select unnest({{ batch.patterns | literal }}) as pattern, * from {{ relation }} as cells) as cells
inner join fi_domains as domains
    on
        cells.plan = domains.plan
        and cells.pattern = domains.pattern
{% for n in batch.depths %}
        and if({{ uses("cells.pattern", n) }}, cells.by_{{ n }}, null) is not distinct from domains.by_{{ n }}
{% endfor %}
{%- endmacro %}

{# A by value in a domain's label. Text that could be mistaken for another label is quoted. #}
{% macro label(value) -%}
case
    when {{ value }} is null then 'NULL'
    when regexp_matches({{ value }}, '^NULL$|^''|, .*=') then '''' || replace({{ value }}, '''', '''''') || ''''
    else {{ value }}
end
{%- endmacro %}

{# A stored by value, back in its column's type. #}
{% macro typed(text, type) -%}
{{ text if type == "VARCHAR" else "cast(" ~ text ~ " as " ~ type ~ ")" }}
{%- endmacro %}
