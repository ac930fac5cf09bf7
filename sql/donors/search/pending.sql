-- One row: how many distances it would take to settle the open requests by comparing each with its whole pool.
select coalesce(sum(sites), 0) as comparisons from fi_search where donor is null
