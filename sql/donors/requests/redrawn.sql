-- One row per recipient and repetition of the imputation.
{% import "macros/search.sql" as search %}
select
    wanted.*,
    draws.draw,
    {{ search.ticket(seed, "wanted.lot", 1, "draws.draw") }} as ticket,
    null::integer as barred_cluster,
    []::integer[] as barred_households
from fi_wanted as wanted
cross join range(1, {{ draws + 1 }}) as draws (draw)
