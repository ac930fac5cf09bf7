select coefficient from fi_replicates order by replicate
