-- One row per recipient and repetition of the imputation.
select
    *,
    unnest(range(1, {{ draws + 1 }})) as draw,
    null::integer as barred_cluster,
    []::integer[] as barred_households
from fi_wanted
