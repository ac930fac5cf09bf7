-- One row per method, figure and replicate: the statistic's formula of the totals.
-- inputs: fi_totals, fi_figures
{% import "macros/domains.sql" as d %}
select method, figure, replicate, {{ d.per_plan(batch, "statistic.formula") }}::double as theta
from (select *, total_1 as y, total_2 as x from fi_totals) as totals
inner join fi_figures using (figure)
