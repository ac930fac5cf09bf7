-- y counts the persons below their domain's own quantile, and x all of them.
-- The variance of a quantile comes from that of the share y / x (Woodruff's method).
-- inputs: fi_quantiles, fi_domains
{% import "macros/domains.sql" as d %}
select rolled.plan, switch, person, {{ d.by(batch) }} pattern as only_pattern, 1 as term, share as amount
from ({{ d.rolled_up(batch, counted) }}) as rolled
inner join fi_quantiles using (domain)
where m_1 < fi_quantiles.quantile
union all
select plan, switch, person, {{ d.by(batch) }} null, 2, share
from {{ counted }} as counted
