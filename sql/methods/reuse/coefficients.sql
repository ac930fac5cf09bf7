-- One row per added replicate.
-- inputs: fi_added
select distinct '{{ method }}' as method, replicate, coefficient from fi_added
