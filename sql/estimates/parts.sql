-- One row per method, figure and replicate: its totals, from the passes' sums. Those with the values held fixed
-- stay apart from what the switches move.
-- inputs: fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
with sums as (
{% for relation in fixed + moves %}
    -- inputs: {{ relation }}
    select *, {{ (relation in moves) | literal }} as is_moved from {{ relation }}
    {{ "union all by name" if not loop.last }}
{% endfor %}
),

cells as (
    select distinct plan, {{ d.by(batch) }} only_pattern, category from sums
),

rolled as (
    select * exclude (pattern) from ({{ d.rolled_up(batch, "cells") }}) as everywhere
    where coalesce(only_pattern, pattern) = pattern
),

-- The figures to which each cell adds.
shares as (
    select figure, rolled.* exclude (domain)
    from rolled
    inner join fi_figures using (domain, category)
    union all
    select figure, rolled.* exclude (domain)
    from rolled
    inner join fi_figures using (domain)
    where rolled.category is null
    union all
    select figure, cells.*
    from cells
    inner join fi_figures using (plan)
    where only_pattern = -1
)

select
    method,
    figure,
    replicate,
    is_moved,
{% for term in batch.terms %}
    sum(if(term = {{ loop.index }}, total, 0)) as total_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from sums
inner join shares
    on
        sums.plan = shares.plan
{% for n in batch.depths %}
        and sums.by_{{ n }} is not distinct from shares.by_{{ n }}
{% endfor %}
        and sums.only_pattern is not distinct from shares.only_pattern
        and sums.category is not distinct from shares.category
group by method, figure, replicate, is_moved
