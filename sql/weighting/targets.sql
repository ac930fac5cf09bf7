-- One row per margin: the control total of its categories.
select area, margin, sum(total) as total
from fi_margins
group by area, margin
order by margin
