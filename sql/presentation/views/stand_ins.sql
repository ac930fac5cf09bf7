-- One row per item, donor and rank.
-- inputs: fi_stand_ins, fi_items, fi_sample
select
    items.name as item,
    donors.id as donor,
    others.id as stand_in,
    found.cell_level as cell_level,
    found.rank as rank
from fi_stand_ins as found
inner join fi_items as items on found.item = items.item
inner join fi_sample as donors on found.donor = donors.person
inner join fi_sample as others on found.stand_in = others.person
