-- inputs: fi_given_donors
select max(rank) as most from fi_given_donors
