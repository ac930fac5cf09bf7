{# Pieces for the methods' templates that fill fi_switches. #}

{% macro _values(alias, items) -%}
struct_pack(
{%- for item in items %}item_{{ item.number }} := {{ alias }}.{{ item.name | ident }}{{ ", " if not loop.last }}
{%- endfor %})
{%- endmacro %}

{# From the rows of `offers` (person, source, items, ...), one for each `item` in which the source's value is not the
   person's point value. `gap` is what the change adds to the person's income. #}
{% macro differing(offers, items) -%}
select
    * exclude (theirs, own),
    case item
{% for item in items if item.income %}
        when {{ item.number }} then theirs.item_{{ item.number }}::double - own.item_{{ item.number }}
{% endfor %}
        when 0 then 0
        else 0::double
    end as gap
from (
    select
        offers.* exclude (items),
        unnest(offers.items) as item,
        {{ _values("source", items) }} as theirs,
        {{ _values("p", items) }} as own
    from {{ offers }} as offers
    inner join fi_persons as source on offers.source = source.fi_person
{% if items[0].group %}
    inner join fi_persons as p on offers.person = p.fi_person
{% else %}
    inner join fi_rows as p on offers.person = p.fi_person and p.fi_file = 1
{% endif %}
) as pairs
where
    case item
{% for item in items %}
        when {{ item.number }} then theirs.item_{{ item.number }} <> own.item_{{ item.number }}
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
