-- One row: the most that any replicate takes from a weight. At -1 the weight vanishes.
-- inputs: fi_shifts
select coalesce(min(shift), 0) as shift from fi_shifts
