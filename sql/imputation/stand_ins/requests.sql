-- One row per placed donor. Its stand-in must come from another household.
-- inputs: {{ pools }}_placed
{% import "macros/search.sql" as search %}
select
    *,
    0 as draw,
    {{ search.ticket(seed, "lot", 1 - rank) }} as ticket,
    null::integer as barred_cluster,
    [household{{ ", first_household" if rank > 1 }}] as barred_households
from {{ pools }}_placed
