-- One row per added replicate and use in it.
-- inputs: fi_added
select '{{ method }}' as method, switch, replicate, multiple from fi_added
