-- One switch per use: the recipient takes that stand-in's values. With only one stand-in, it serves twice.
-- inputs: fi_uses, fi_stand_ins, fi_persons, fi_rows
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with chosen as (
    select item, donor, unnest([1, 2]) as m, unnest([arg_min(stand_in, rank), arg_max(stand_in, rank)]) as stand_in
    from fi_stand_ins
    where item in {{ s.numbers(items) }}
    group by item, donor
),

offers as (
    select switch, 'transfer' as scheme, person, stand_in as source, list(item) as items, false as earlier
    from (select switch, person, donor, m, unnest(items) as item from fi_uses) as uses
    inner join chosen using (item, donor, m)
    group by switch, person, stand_in
)

{{ switches.differing("offers", items) }}
