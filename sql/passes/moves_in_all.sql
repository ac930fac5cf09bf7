-- One row per cell, term and replicate: sum_j w_j(k) multiple u(k) (y_j after - y_j before), over a method's switches.
-- Each multiple applies in every replicate, in proportion to its lender's u(k) = 1 - w(k) / w.
-- inputs: fi_changes, fi_multiples, {{ batch.weights }}, fi_weights
{% import "macros/domains.sql" as d %}
with moves as (
    select changes.*, multiples.lender, multiples.multiple * changes.amount as moved
    from fi_changes as changes
    inner join fi_multiples as multiples on changes.switch = multiples.switch
    where multiples.method = {{ method | literal }}
),

sums as (
    select
        plan,
        {{ d.by(batch) }}
        only_pattern,
        category,
        term,
        [
{% for k in layout.replicates %}
            sum(w.w{{ k }} * moved * (1 - lenders.w{{ k }} / lenders.w0)){{ "," if not loop.last }}
{% endfor %}
        ] as totals
    from moves
    inner join {{ batch.weights }} as w on moves.person = w.person
    inner join fi_weights as lenders on moves.lender = lenders.person
    group by plan, {{ d.by(batch) }} only_pattern, category, term
)

select
    {{ method | literal }} as method,
    * exclude (totals),
    unnest(range(1, {{ layout.replicate_count + 1 }})) as replicate,
    unnest(totals) as total
from sums
