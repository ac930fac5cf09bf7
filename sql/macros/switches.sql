{# Pieces for the methods' templates that fill fi_switches. #}
{% import "macros/values.sql" as v %}

{# The rows of `offers` (person, item, source, ...) in which the source's value is not the person's point value.
   `gap` is what the change adds to the person's income. #}
{% macro differing(offers, items) -%}
select
    offers.*,
    case offers.item
{% for item in items if item.income %}
        when {{ item.number }} then source.{{ item.name | ident }}::double - {{ v.column(item.name) }}
{% endfor %}
        when 0 then 0
        else 0::double
    end as gap
from {{ offers }} as offers
inner join fi_persons as source on offers.source = source.fi_person
inner join fi_rows as p on offers.person = p.fi_person and p.fi_file = 1
where
    case offers.item
{% for item in items %}
        when {{ item.number }} then source.{{ item.name | ident }} <> {{ v.column(item.name) }}
{% endfor %}
    end
{%- endmacro %}

{# The n-th number that a table's column has yet to use, above `floor`. Each partition takes every P-th number. #}
{% macro unused(n, table, column, part, floor=0) -%}
((
    select coalesce(max({{ column }}), {{ floor }} + {{ part[0] }} - {{ part[1] }})
    from {{ table }}
    where {{ column }} > {{ floor }}
) + {{ part[1] }} * {{ n }})::integer
{%- endmacro %}
