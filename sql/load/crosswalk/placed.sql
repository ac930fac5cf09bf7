-- One row per person, with the place as the crosswalk would write it. It is NULL if some part of it is.
-- inputs: fi_persons
{% import "macros/values.sql" as v %}
select
    fi_person as person,
{% for text in crosswalk.on.values() %}
    {{ "|| ' ' ||" if not loop.first }} {{ v.key(layout.sql(text)) }}
{% endfor %}
        as fi_place
from fi_persons
