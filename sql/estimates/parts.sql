-- One row per method, figure and replicate: its totals, from some of the passes' sums.
-- inputs: fi_figures, fi_domains
{% import "macros/domains.sql" as d %}
with sums as (
{% for relation in relations %}
    -- inputs: {{ relation }}
    select * from {{ relation }}
    {{ "union all by name" if not loop.last }}
{% endfor %}
),

rolled as not materialized (
    select * from ({{ d.rolled_up(batch, "sums") }}) as everywhere
    where coalesce(only_pattern, pattern) = pattern
),

matched as (
    select method, figure, replicate, term, total
    from rolled
    inner join fi_figures using (domain, category)
    union all
    select method, figure, replicate, term, total
    from rolled
    inner join fi_figures using (domain)
    where rolled.category is null
    union all
    select method, figure, replicate, term, total
    from sums
    inner join fi_figures using (plan)
    where only_pattern = -1
)

select
    method,
    figure,
    replicate,
{% for term in batch.terms %}
    sum(if(term = {{ loop.index }}, total, 0)) as total_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from matched
group by method, figure, replicate
