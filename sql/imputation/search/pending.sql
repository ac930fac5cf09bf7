-- One row: the open requests; or on a grid, the distances that comparing each with its whole pool would take.
-- inputs: {{ search }}_open
select coalesce(sum(sites), 0) as comparisons from {{ search }}_open
