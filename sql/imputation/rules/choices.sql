-- One row per item and recipient: the first fit that covers it, or where the file names its rule, that rule's first.
-- inputs: fi_cases, fi_solved, fi_persons
{% import "macros/rules.sql" as r %}
select cases.item, cases.person, min(cases.fit) as fit
from fi_cases as cases
inner join fi_persons as p on cases.person = p.fi_person
where
    cases.is_recipient
    and (len(cases.x) = 0 or cases.fit in (select fit from fi_solved))
{% for item, column in named %}
    and (
        cases.item <> {{ item.number }} or p.{{ item.name | ident }} is null
        or coalesce(p.{{ column | ident }}::varchar = {{ r.of_rule(imputation, "name", "cases.rule") }}::varchar, true)
    )
{% endfor %}
group by cases.item, cases.person
