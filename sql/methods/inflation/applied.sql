-- One row per group: min(mean + 0.2, largest, cap) of its characteristics' factors
-- (Beaghen 2013, sections 2.5 and 5.3).
-- inputs: fi_inflation
select
    by_values,
    least(sum(data_items * factor) / sum(data_items) + 0.2, max(factor), {{ variance.inflation.cap | literal }})
        as factor
from fi_inflation
group by by_values
