-- One row: how many figures the estimate has, and whether its values are all finite.
select
    count(*) * {{ "(select count(*) from fi_levels)" if plan.kind == "shares" else 1 }} as figures,
    bool_and(coalesce(isfinite(y + x), true)) as finite
from fi_domains
