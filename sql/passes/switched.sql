-- Two rows per switch and person for whom it changes an input of the estimates: the inputs just before the switch, with
-- a share of -1, and just after it, with +1. Any function summed over the two gives its change.
-- An item that is NULL here has its point value.
-- inputs: fi_switches, fi_persons, fi_completed
{% import "macros/income.sql" as income %}
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
with parts as (
    select * from fi_switches
    where
        scheme in ({{ reach.schemes | map("literal") | join(", ") }})
        and item in {{ s.numbers(reach.moving_items) }}
),

switches as (
    select
        parts.switch,
        min(parts.person) as person,
{% for item in reach.items %}
        max(if(parts.item = {{ item.number }} and parts.earlier, {{ v.column(item.name) }}, null))
            as item_{{ item.number }}_before,
        max(if(parts.item = {{ item.number }}, {{ v.column(item.name) }}, null)) as item_{{ item.number }}_after,
{% endfor %}
        sum(if(parts.earlier, parts.gap, 0)) as gap_before,
        sum(parts.gap) as gap_after
    from parts
{% if reach.items %}
    inner join fi_persons as p on parts.source = p.fi_person
{% endif %}
    group by parts.switch
),

touched as (
    select
        switches.* exclude (person),
        members.* exclude (poor),
        members.person = own.person as is_own,
        members.family = own.family as same_family
    from switches
    inner join fi_completed as own on switches.person = own.person and own.file = 1
    inner join fi_completed as members on own.{{ reach.whole }} = members.{{ reach.whole }} and members.file = 1
),

compared as (
    select
{% for side in ["before", "after"] %}
    {% for item in reach.items %}
        if({{ "true" if item in reach.shared_items else "is_own" }}, item_{{ item.number }}_{{ side }}, null)
            as input_{{ item.number }}_{{ side }},
    {% endfor %}
        {{ income.rounded("person_income + if(is_own, gap_" ~ side ~ ", 0)") }} as person_income_{{ side }},
        {{ income.rounded("family_income + if(same_family, gap_" ~ side ~ ", 0)") }} as family_income_{{ side }},
        {{ income.rounded("household_income + gap_" ~ side) }} as household_income_{{ side }},
        {{ income.is_poor("family_income_" ~ side, "poverty_threshold") }} as poor_{{ side }},
{% endfor %}
        switch,
        person
    from touched
)

select
{% for name in reach.inputs %}
    if(sides.share = 1, {{ name }}_after, {{ name }}_before) as {{ name }},
{% endfor %}
    compared.switch,
    compared.person,
    sides.share
from compared
cross join (values (-1), (1)) as sides (share)
where
{% for name in reach.inputs %}
    {{ "or" if not loop.first }} {{ name }}_after is distinct from {{ name }}_before
{% endfor %}
