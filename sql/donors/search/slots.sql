-- One row per member of a pool. Members with the same coordinates share a site, in which a lottery orders them.
{% import "macros/wide.sql" as wide %}
{% set coordinates = wide.each("x_{k}", axes) %}
select
    pool,
    {{ coordinates }},
    person,
    household,
    cluster,
    lot,
    first_value(lot) over in_site as site,
    row_number() over in_site - 1 as slot
from {{ members | ident }}
window in_site as (partition by pool, {{ coordinates }} order by lot rows unbounded preceding)
