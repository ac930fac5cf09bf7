-- One row per placed donor. Its stand-in must come from another household.
-- inputs: {{ pools }}_placed
{% import "macros/search.sql" as search %}
select
    *,
    0 as draw,
    {{ search.ticket(seed, "lot", 0) }} as ticket,
    null::integer as barred_cluster,
    [household] as barred_households
from {{ pools }}_placed
