-- y adds up to the income of a domain's top fifth, and x to that of its bottom fifth. Each is written as its quintile
-- times its share of everyone, plus the distances beyond it, so that a small move of the quintile changes nothing.
-- inputs: fi_quintiles, fi_domains
{% import "macros/domains.sql" as d %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    pattern as only_pattern,
    unnest([1, 2]) as term,
    share * unnest([high * high_share + greatest(m_1 - high, 0), low * low_share + least(m_1 - low, 0)]) as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
inner join fi_quintiles using (domain)
