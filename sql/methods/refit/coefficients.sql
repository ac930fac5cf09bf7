-- One row per replicate of restored.sql.
-- inputs: fi_restored
select distinct 'refit' as method, replicate, coefficient from fi_restored
