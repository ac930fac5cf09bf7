-- One row per method, figure and replicate: the statistic's formula of the totals, and of any constants of its domain.
-- inputs: fi_totals, fi_figures
{% import "macros/domains.sql" as d %}
select method, figure, replicate, {{ d.per_plan(batch, "statistic.formula") }}::double as theta
from (select *, total_1 as y, total_2 as x from fi_totals) as totals
inner join fi_figures using (figure)
{% for family, plans in batch.families if family.constants %}
-- inputs: {{ family.constants }}
left join {{ family.constants }} using (domain)
{% endfor %}
