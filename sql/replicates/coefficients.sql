-- inputs: fi_replicates
select coefficient from fi_replicates order by replicate
