{# A person's part in imputing some items, from the letters in fi_sample.status. #}

{% macro has(letter, items, status="status") -%}
({% for item in items %}{{ " or " if not loop.first }}substr({{ status }}, {{ item.number }}, 1) = '{{ letter }}'
{%- endfor %})
{%- endmacro %}

{# The letters of some consecutive items. #}
{% macro answers(items, status="status") -%}
substr({{ status }}, {{ items[0].number }}, {{ items | length }})
{%- endmacro %}

{# A respondent to some of a set's items who is a recipient of none. #}
{% macro is_complete(answers) -%}
(contains({{ answers }}, 'r') and not contains({{ answers }}, 'm'))
{%- endmacro %}

{# The `like` pattern of the answers of a respondent who reported all that a recipient lacks. #}
{% macro lacks(answers) -%}
translate({{ answers }}, 'mro-', 'r___')
{%- endmacro %}

{# A relation of the sets of items that share a search. A set is known by its first item. #}
{% macro sets(sets) -%}
(
    select
        unnest({{ sets | map("first") | map(attribute="number") | list | literal }}) as item_set,
        unnest({{ sets | map("length") | list | literal }}) as size
)
{%- endmacro %}

{# The same, with a row for each item. #}
{% macro items_of(item_sets) -%}
(select item_set, unnest(range(item_set, item_set + size)) as item from {{ sets(item_sets) }} as sets)
{%- endmacro %}

{# The numbers of some items, for `in`. #}
{% macro numbers(items) -%}
({{ items | join(", ", "number") }})
{%- endmacro %}

{# The member who gives, receives and counts for what a household shares: the householder, or else the first. #}
{% macro representatives() -%}
(select arg_max(person, is_householder::integer * 4294967296 - person) from fi_sample group by household)
{%- endmacro %}

{# The share of a recipient's weight that a donor of this rank has in the point estimate. #}
{% macro fraction(rank, point_donors) -%}
case when {{ rank }} <= {{ point_donors }} then 1 / {{ point_donors }} else 0 end
{%- endmacro %}

{# Whether a row of the file answered the survey at all. #}
{% macro responded(weighting, layout) -%}
{% set rule = weighting and weighting.nonresponse %}
{{ "coalesce(" ~ layout.sql(rule.responded) ~ "::boolean, false)" if rule else "true" }}
{%- endmacro %}
