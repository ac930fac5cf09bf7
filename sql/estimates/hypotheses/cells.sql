-- One row per method and cell of a two-way table, with the domain in which it is tested.
-- inputs: fi_outcomes, fi_figures
select method, figure, domain as place
from fi_outcomes
inner join fi_figures using (figure)
