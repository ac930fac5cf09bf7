-- One row per slice of the donors: the first and last of a range of them. The slices carry about as many persons each.
-- A donor's recipients are mostly numbered near it, so that a range needs only a part of the weights.
-- inputs: fi_carried
with cuts as (
    select distinct unnest(quantile_disc(donor, {{ shares | literal }})) as last_donor from fi_carried
)

select lag(last_donor, 1, 0) over (order by last_donor) + 1 as first_donor, last_donor
from cuts
order by last_donor
