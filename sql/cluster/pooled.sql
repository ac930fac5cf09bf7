-- One row per item and replicate. No donor serves two partitions, so A, B and the sum owed all add up.
-- inputs: fi_quadratics
select item, adjustment, sum(quadratic) as quadratic, sum(linear) as linear, sum(owed) as owed
from fi_quadratics
group by item, adjustment
