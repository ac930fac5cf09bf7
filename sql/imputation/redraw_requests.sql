-- One row per recipient and repetition of the imputation.
-- inputs: {{ pools }}_placed
{% import "macros/search.sql" as search %}
select
    placed.*,
    draws.draw,
    {{ search.ticket(seed, "placed.lot", 1, "draws.draw") }} as ticket,
    {{ search.unbarred() }}
from {{ pools }}_placed as placed
cross join range(1, {{ draws + 1 }}) as draws (draw)
