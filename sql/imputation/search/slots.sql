-- One row per member of a pool. Members with the same coordinates share a site, in which a lottery orders them.
-- inputs: {{ members }}
{% import "macros/wide.sql" as wide %}
{% set coordinates = wide.each("x_{k}", axes) %}
select
    pool,
    {{ coordinates }},
    person,
    household,
    cluster,
    answers,
    first_value(lot) over in_site as site,
    row_number() over in_site - 1 as slot,
    count(*) over (partition by pool, {{ coordinates }} order by lot rows between current row and unbounded following)
        as remaining
from {{ members }}
window in_site as (partition by pool, {{ coordinates }} order by lot rows unbounded preceding)
