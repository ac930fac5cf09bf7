-- One row per method and ordered pair of figures that are tested together: sum_k c_k times their two deviations.
-- inputs: fi_tested, fi_deviations, fi_coefficients
with deviations as (
    select method, place, figure, replicate, coefficient, deviation
    from fi_deviations
    inner join fi_tested using (method, figure)
    inner join fi_coefficients using (method, replicate)
    where deviation <> 0
)

select method, a.figure, b.figure as other, sum(a.coefficient * a.deviation * b.deviation) as covariance
from deviations as a
inner join deviations as b using (method, place, replicate)
group by method, a.figure, b.figure
