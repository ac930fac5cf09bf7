-- One row per partition, the largest first, so that it does not finish last.
-- inputs: fi_sample
select part from fi_sample group by part order by count(*) desc, part asc
