-- One row per fit that some recipient takes. A value's variance about its prediction is v times
--   unit_variance = (sum w e^2 / sum w v) n / (n - p)
-- `inverse` is that of M, row after row.
-- inputs: fi_cells, fi_solved, fi_predictions, {{ weights }}
with spreads as (
    select fit, sum(w0 * (y - prediction) ** 2) / sum(w0 * v) as spread
    from fi_predictions
    inner join {{ weights }} using (person)
    where not is_recipient
    group by fit
)

select
    cells.* exclude (cell_key, terms),
    coalesce(coefficients, []) as coefficients,
    coalesce(inverse, []) as inverse,
    greatest(spread, 0) * respondents / (respondents - terms) as unit_variance
from fi_cells as cells
inner join spreads using (fit)
left join fi_solved using (fit)
