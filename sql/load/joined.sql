-- One row per person, with the columns of the matching row of a second file. Where both files have a column, the
-- first's value holds. Keys are compared as text. A row of the second file that matches nobody may be kept as a person.
-- inputs: fi_persons_file, fi_joined_file
{% import "macros/values.sql" as v %}
{% set join = persons.join %}
select
{% for name in own + ["fi_file"] %}
    {% if name | lower in shared or name == "fi_file" %}
    coalesce(p.{{ name | ident }}, cast_to_type(other.{{ name | ident }}, p.{{ name | ident }})) as {{ name | ident }},
    {% else %}
    p.{{ name | ident }},
    {% endif %}
{% endfor %}
{% for name, called in added.items() %}
    other.{{ name | ident }} as {{ called | ident }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons_file as p
{{ "full" if join.keep_unmatched else "left" }} join fi_joined_file as other
    on
{% for name, its_name in keys.items() %}
        {{ "and" if not loop.first }} {{ v.key(v.column(name)) }} = {{ v.key("other." ~ its_name | ident) }}
{% endfor %}
