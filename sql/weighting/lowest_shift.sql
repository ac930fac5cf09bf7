-- One row: the most that any replicate takes from a weight. At -1 the weight vanishes.
select coalesce(min(shift), 0) as shift from fi_shifts
