-- One row per margin of the areas at hand: the control total of its categories.
-- inputs: fi_margins, fi_person_margins
select area, margin, sum(total) as total
from fi_margins
where area in (select area from fi_person_margins)
group by area, margin
order by margin
