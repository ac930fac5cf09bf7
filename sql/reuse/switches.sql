-- One switch per use: that person alone takes the stand-in's values, for the items that the donor is used for.
-- inputs: fi_uses, fi_stand_ins, fi_persons, fi_rows
{% import "macros/switches.sql" as switches %}
with offers as (
    select uses.switch, 'reuse' as scheme, uses.person, item, fi_stand_ins.stand_in as source, false as earlier
    from (select switch, donor, person, unnest(items) as item from fi_uses where m <> 0) as uses
    inner join fi_stand_ins using (item, donor)
)

{{ switches.differing("offers", items) }}
