-- One row per counted row, which adds its weight to its level of the category.
{% import "macros/domains.sql" as d %}
select
    person,
    {{ d.swap(switched) }}{{ d.by(plan) }}
    m_1 as level,
    share as amount
from fi_observed
where counts
