-- One row per item, recipient and repetition of the imputation.
select items.item, found.person as recipient, found.draw, found.donor
from fi_search as found
cross join fi_items as items
where items.item in ({{ items | join(", ", "number") }}) and substr(found.status, items.item, 1) = 'm'
