select max(rank) as most from fi_given_donors
