-- No rows, but the columns that fi_completed will have, so that expressions can be checked early.
-- inputs: fi_persons
select
    fi_person as person,
{% for item in layout.plain_items %}
    {{ item.name | ident }} as item_{{ item.number }},
{% endfor %}
{% for name in layout.derived %}
    null::{{ "boolean" if name == "poor" else "double" }} as {{ name }},
{% endfor %}
    1 as file
from fi_persons
where false
