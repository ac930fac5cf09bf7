{# Pieces for the methods' templates that fill fi_switches. #}

{# From the rows of `offers` (person, source, items, ...), one for each `item` in which the source's value is not the
   person's point value. `gap` is what the change adds to the person's income, for interpolation. #}
{% macro differing(offers, items) -%}
select
    * not similar to '(theirs|own)_\d+',
    case item
{% for item in items if item.income %}
        when {{ item.number }} then theirs_{{ item.number }}::double - own_{{ item.number }}
{% endfor %}
        when 0 then 0
        else 0::double
    end as gap
from (
    select
        offers.* exclude (items),
{% for item in items %}
        source.{{ item.name | ident }} as theirs_{{ item.number }},
        p.{{ item.name | ident }} as own_{{ item.number }},
{% endfor %}
        unnest(offers.items) as item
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
        when {{ item.number }} then theirs_{{ item.number }} <> own_{{ item.number }}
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
