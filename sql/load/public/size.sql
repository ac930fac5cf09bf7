-- One row: the records that have a weight and the sum of it, for persons and for households.
-- inputs: fi_weights, fi_household_weights
select persons.records, households.records as units, persons.total, households.total as homes
from (select count(*) as records, sum(w0) as total from fi_weights where w0 <> 0) as persons
cross join (
    select count(*) as records, sum(w0) as total
    from {{ "fi_household_weights" if persons.household_weight else "fi_weights" }}
    where w0 <> 0
) as households
