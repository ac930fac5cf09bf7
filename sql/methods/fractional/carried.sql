-- One row per item, donor and person whose weight it carries: itself in full, and a fraction of each of its recipients.
-- inputs: fi_links
select item, donor, recipient as person, fraction
from fi_links
where fraction > 0
union all
select item, donor, donor, 1
from fi_links
group by item, donor
