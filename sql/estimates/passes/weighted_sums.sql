-- One row per cell and term: sum_i w_i(k) y_i in the full sample and each replicate,
-- with the imputed values held fixed.
-- inputs: {{ weights }}, {{ terms }}
{% import "macros/domains.sql" as d %}
with sums as (
    select
        plan,
        {{ d.by(batch) }}
        only_pattern,
        category,
        term,
        [
{% for k in [0] + layout.replicates %}
            sum(w{{ k }} * amount){{ "," if not loop.last }}
{% endfor %}
        ] as totals
    from {{ weights }}
    inner join {{ terms }} using (person)
    group by plan, {{ d.by(batch) }} only_pattern, category, term
)

select
    {{ method | literal }} as method,
    * exclude (totals),
    unnest(range({{ layout.replicate_count + 1 }})) as replicate,
    unnest(totals) as total
from sums
