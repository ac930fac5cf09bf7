-- One row per open request and site, for the `growth` sites on each side of it, and the next.
-- A site is sure to be the nearest only if it is nearer than those next ones, which are the `bound`.
-- inputs: {{ search }}_open, {{ index }}_slots
{% from "macros/search.sql" import site_columns %}
select
    probes.*,
    {{ site_columns() }},
    abs(sites.x_1 - probes.x_1) as gap,
    if(probes.away in ({{ -growth }}, {{ growth + 1 }}), gap, null) as bound
from (select *, unnest(range({{ -growth }}, {{ growth + 2 }})) as away from {{ search }}_open) as probes
inner join {{ index }}_slots as sites
    on probes.pool = sites.pool and probes.place + probes.away = sites.place and sites.slot = 0
