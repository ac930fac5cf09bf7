-- One row per person in a group's universe: a 64-bit fingerprint of each item and its value, and of its kind.
-- Respondents of one kind have the same cells, and reported the same values of the same items.
-- inputs: fi_matching, fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
select
    *,
    hash(
        answers,
        {{ wide.each("cell_{k}", range(1, imputation.cells | length + 1)) }},
        {{ wide.each("print_{k}", range(1, items | length + 1)) }}
    ) as kind
from (
    select
        matching.* exclude (status),
{% for item in items %}
        if({{ s.has("r", [item], "matching.status") }}, hash({{ v.column(item.name) }}, {{ item.number }}), 0)
            as print_{{ loop.index }},
{% endfor %}
        {{ s.answers(items, "matching.status") }} as answers
    from fi_matching as matching
    inner join fi_persons as p on matching.person = p.fi_person
) as printed
where contains(answers, 'r')
