-- One row per class of units and replicate of a series: its signed entry of the Hadamard matrix, less the mean of the
-- units among which it is centred. Over the replicates, the mean square of sum_u z_u shift_u is sum_u (z_u - mean z)^2.
-- inputs: fi_series_units, fi_rows_of_signs
with entries as (
    select
        factor_class,
        centred_in,
        unnest(range({{ series.first }}, {{ series.last + 1 }})) as replicate,
        sign * unnest(entries) as entry
    from (select distinct factor_class, centred_in, row_index, sign from fi_series_units) as classes
    inner join fi_rows_of_signs using (row_index)
)

select
    factor_class,
    replicate,
    {{ shrink | literal }} * (entry - if(centred_in is null, 0, avg(entry) over (partition by centred_in, replicate)))
        as shift
from entries
