-- One row per item, recipient, donor and replicate in which the fraction moves: all of it, to the second donor.
-- inputs: fi_series
select item, recipient, unnest([1, 2]) as rank, replicate, unnest([-1, 1]) as amount from fi_series
