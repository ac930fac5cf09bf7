-- inputs: fi_extremes
select plan, max(alpha) as alpha from fi_extremes group by plan
