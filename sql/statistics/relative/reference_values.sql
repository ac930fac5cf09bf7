-- One row per distinct income of the persons whose median sets the line.
-- inputs: {{ batch.weights }}, fi_observed
select reference_amount as amount, sum(share * w0) as weight, sum(share) as persons
from {{ batch.weights }}
inner join fi_observed using (person)
where reference_amount is not null and w0 <> 0
group by reference_amount
