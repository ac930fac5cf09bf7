-- One row per partition, the largest first, so that it does not finish last.
select part from fi_sample group by part order by count(*) desc, part asc
