-- One row per person and area. A person's factors add to 1, so that no other figure changes: those that add to
-- 0.99 or more are scaled, and otherwise the rest of the person is in no area.
-- inputs: fi_shares, fi_placed
-- split by: person
select person, fi_area as area, fi_factor / if(fi_whole >= 0.99, fi_whole, 1) as factor
from fi_placed
inner join fi_shares using (fi_place)
where fi_factor > 0
union all
select person, null, 1 - coalesce(fi_whole, 0)
from fi_placed
left join (select distinct fi_place, fi_whole from fi_shares) as places using (fi_place)
where coalesce(fi_whole, 0) < 0.99
