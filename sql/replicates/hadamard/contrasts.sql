-- inputs: fi_collapsed
select count(*) filter (where member > 1) as contrasts from fi_collapsed
