-- One row per item, recipient and repetition of the imputation.
-- inputs: fi_redraw_attempts, fi_sample
{% import "macros/status.sql" as s %}
select items.item, found.person as recipient, found.draw, found.donor
from fi_redraw_attempts as found
inner join {{ s.items_of(sets) }} as items on found.item_set = items.item_set
inner join fi_sample as sample on found.person = sample.person
where found.donor is not null and substr(sample.status, items.item, 1) = 'm'
