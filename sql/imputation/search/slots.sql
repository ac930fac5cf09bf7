-- One row per member of a pool. Members with the same coordinates share a site, in which a lottery orders them.
-- `place` numbers a pool's sites in order, `site` is its first member's lot, and `slot` counts from 0 inside it.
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
    (dense_rank() over sorted)::integer as place,
    min(lot) over (sorted range between current row and current row) as site,
    count(*) over (sorted range between current row and current row) as members,
    row_number() over (partition by pool order by {{ coordinates }}, lot) - rank() over sorted as slot
from {{ members }}
window sorted as (partition by pool order by {{ coordinates }})
