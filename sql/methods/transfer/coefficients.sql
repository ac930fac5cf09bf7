-- One row per replicate of added.sql.
-- inputs: fi_added
select distinct 'transfer' as method, replicate, coefficient from fi_added
