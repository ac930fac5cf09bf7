-- y counts a domain's persons below the line or, for the gap, half of them less those below their median; x counts all
-- its persons. Terms 3 and 4 count those below the median, and all whose median it is, for every domain alike.
-- inputs: fi_line, fi_slopes, fi_domains, {{ observed }}
{% import "macros/domains.sql" as d %}
{% set below = "(m_1 < line)::integer" %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    pattern as only_pattern,
    unnest([1, 2]) as term,
    share * unnest([{{ below if plans[0].statistic.is_share else below ~ " / 2 - (m_1 < middle)::integer" }}, 1])
        as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
inner join fi_slopes using (domain)
cross join fi_line
union all by name
select
    plan,
    switch,
    person,
    -1 as only_pattern,
    unnest([3, 4]) as term,
    share * unnest([(reference_amount < median)::integer, 1]) as amount
from {{ observed }}
cross join fi_line
where reference_amount is not null
