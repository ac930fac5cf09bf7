-- One row per open request and site within reach * growth of it. Sites are found through a grid of twice that width, so
-- a request looks in two squares along each of its axes.
-- inputs: {{ search }}_open, {{ index }}_slots, {{ index }}_reaches
{% from "macros/search.sql" import site_columns %}
{% set radius %}reach * {{ (growth | float) | literal }}{% endset %}
select
    probes.*,
    {{ site_columns() }},
{% for k in axes %}
    {{ "+" if not loop.first }} abs(sites.x_{{ k }} - probes.x_{{ k }})
{% endfor %}
        as gap,
    null::double as bound
from (select * from {{ index }}_slots inner join {{ index }}_reaches using (pool) where slot = 0) as sites
inner join (
    select
        requests.*,
{% for k in grid %}
        floor(x_{{ k }} / (2 * {{ radius }}) - 0.5) + side_{{ k }} as square_{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from {{ search }}_open as requests
{% for k in grid %}
    cross join (values (0), (1)) as sides_{{ k }} (side_{{ k }})
{% endfor %}
) as probes
    on
        sites.pool = probes.pool
{% for k in grid %}
        and floor(sites.x_{{ k }} / (2 * sites.{{ radius }})) = probes.square_{{ k }}
{% endfor %}
where gap < 0.999 * probes.{{ radius }}
