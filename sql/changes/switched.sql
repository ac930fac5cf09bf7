-- Two rows per swap and person that it can affect: the imputed values just before the switch, with a share of -1,
-- and just after it, with +1. Any function summed over the two gives its change.
{% set reached = {"person": "members.person = swaps.recipient", "family": "members.family = swaps.family",
    "unit": "members.unit = swaps.unit"} %}
with touched as (
    select
        members.*,
        swaps.* exclude (scheme, family, unit),
        members.person = swaps.recipient as own,
        members.family = swaps.family as same_family
    from fi_completed as members
    inner join fi_swaps as swaps on {{ reached[plan.reach] }}
    where
        members.file = 1
        and swaps.scheme = {{ plan.scheme | literal }}
        and swaps.item in ({{ plan.swapped | join(", ") }})
{% if plan.only_poor %}
        and (round(members.family_income + swaps.gap_before, 6) < members.poverty_threshold)
        <> (round(members.family_income + (swaps.gap_before + swaps.gap), 6) < members.poverty_threshold)
{% endif %}
),

sides as (
    select
        touched.*,
{% for item in layout.items if item.number in plan.items %}
        donated.item_{{ item.number }} as later_{{ item.number }},
{% endfor %}
        sides.share,
        if(sides.share = 1, touched.gap_before + touched.gap, touched.gap_before) as moved
    from touched
{% if plan.items %}
    inner join fi_donated as donated on touched.recipient = donated.recipient and touched.rank = donated.rank
{% endif %}
    cross join (values (-1), (1)) as sides (share)
)

select
    recipient,
    item,
    rank,
    person,
    share,
{% for item in layout.items %}
    {% set n = item.number %}
    {% if n in plan.items %}
    if(own and (list_contains(earlier, {{ n }}) or (item = {{ n }} and share = 1)), later_{{ n }}, item_{{ n }}) as item_{{ n }},
    {% else %}
    item_{{ n }},
    {% endif %}
{% endfor %}
    round(sides.person_income + if(own, moved, 0), 6) as person_income,
    round(sides.family_income + if(same_family, moved, 0), 6) as family_income,
    round(sides.household_income + moved, 6) as household_income,
    poverty_threshold,
    round(sides.family_income + if(same_family, moved, 0), 6) < poverty_threshold as poor
from sides
