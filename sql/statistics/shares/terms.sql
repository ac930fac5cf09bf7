-- y counts the persons of one category, and x those of all.
{% import "macros/domains.sql" as d %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    unnest([1, 2]) as term,
    unnest([category, null]) as category,
    share as amount
from {{ counted }} as counted
