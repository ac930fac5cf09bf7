-- One row per added replicate.
-- inputs: fi_added
select distinct 'reuse' as method, replicate, coefficient from fi_added
