-- One row per donor and person whose weight it carries: itself in full, and a fraction of each of its recipients.
select donor, recipient as person, fraction, true as gives
from fi_links
where fraction > 0
union all
select donor, donor, 1, max(fraction) > 0
from fi_links
group by donor
