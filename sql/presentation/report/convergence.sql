-- One row per band of raking iterations: how many areas took that many.
-- inputs: fi_raking
with sized as (
    select *, greatest(1, ceil(max(iterations) over () / 12))::integer as width from fi_raking
)

select
    iterations // width * width as bin,
    count(*) as frequency,
    count(*) filter (where not converged) as unconverged,
    max(miss) as miss
from sized
group by bin
order by bin
