select max(alpha) as alpha from fi_extremes
