{# Pieces of the search for donors. #}
{% import "macros/values.sql" as v %}

{# The lottery number that breaks a recipient's ties, for one rank and repetition. #}
{% macro ticket(seed, lot, rank, draw) -%}
{{ v.lot(seed, "concat_ws(':', " ~ lot ~ ", " ~ rank ~ ", " ~ draw ~ ")") }}
{%- endmacro %}

{# An aggregate that never exceeds count(distinct number), and is far quicker. It spares large pools the exact count. #}
{% macro surely_distinct(number) -%}
bit_count(bit_or(1::bigint << (hash({{ number }}) % 62)::bigint))
{%- endmacro %}
