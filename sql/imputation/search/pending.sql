-- One row: how many distances it would take to settle the open requests by comparing each with its whole pool.
-- inputs: {{ search }}_open
select coalesce(sum(sites), 0) as comparisons from {{ search }}_open
