-- One row per counted row and measure.
{% import "macros/domains.sql" as d %}
select
    person,
    {{ d.swap(switched) }}{{ d.by(plan) }}
    unnest({{ plan.measures | list | literal }}) as level,
    share * unnest([{% for name in plan.measures %}m_{{ loop.index }}{{ ", " if not loop.last }}{% endfor %}]) as amount
from fi_observed
where counts
