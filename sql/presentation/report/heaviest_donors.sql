-- One row for each of the ten donors to whom recipients add most weight, with the item for which they add most.
select item, donor, recipients, weight, alpha - weight as added
from donor_weights
qualify row_number() over (partition by donor order by alpha desc, item asc) = 1
order by alpha - weight desc, donor asc
limit 10
