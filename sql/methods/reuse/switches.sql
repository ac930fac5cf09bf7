-- One switch per use: that person alone takes the stand-in's values, for the items that the donor is used for.
-- inputs: fi_uses, fi_stand_ins, fi_persons, fi_rows
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with stand_ins as (
    select donor, stand_in, list(item) as items
    from fi_stand_ins
    where item in {{ s.numbers(items) }} and rank = 1
    group by donor, stand_in
),

offers as (
    select
        uses.switch,
        '{{ method }}' as scheme,
        uses.person,
        stand_ins.stand_in as source,
        stand_ins.items,
        coalesce(uses.items, stand_ins.items) as used_for,
        false as earlier
    from fi_uses as uses
    inner join stand_ins on uses.donor = stand_ins.donor
    where uses.m <> 0
)

select * exclude (used_for)
from ({{ switches.differing("offers", items) }}) as differing
where list_contains(used_for, item)
