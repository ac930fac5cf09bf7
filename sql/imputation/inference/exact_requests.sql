-- One row per recipient who has an exact pool.
-- inputs: fi_exact_asked
select * from fi_exact_asked
