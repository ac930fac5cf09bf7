-- inputs: fi_coefficients
select replicate, coefficient from fi_coefficients where method = {{ method | literal }} order by replicate
