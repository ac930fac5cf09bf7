-- One row per person in a group's universe: a 64-bit fingerprint of each item and its value.
-- inputs: fi_matching, fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
select
    matching.* exclude (status),
{% for item in items %}
    hash({{ v.column(item.name) }}, {{ item.number }}) as print_{{ loop.index }},
{% endfor %}
    {{ s.answers(items, "matching.status") }} as answers
from fi_matching as matching
inner join fi_persons as p on matching.person = p.fi_person
where contains(answers, 'r')
