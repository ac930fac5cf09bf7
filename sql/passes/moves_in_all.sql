-- One row per cell, term and replicate: sum_j w_j(k) multiple u(k) (y_j after - y_j before), over a method's switches.
-- Each multiple applies in every replicate, in proportion to its lender's u(k) = 1 - w(k) / w.
-- inputs: fi_changes, fi_multiples, {{ batch.weights }}, fi_weights
-- joins: as written
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
with moves as (
    select changes.*, multiples.lender, multiples.multiple * changes.amount as moved
    from fi_multiples as multiples
    inner join fi_changes as changes on multiples.switch = changes.switch
    where multiples.method = {{ method | literal }}
),

lenders as (
    select person as lender, {{ wide.each("1 - w{k} / w0 as u{k}", layout.replicates) }}
    from fi_weights
    where person in (select lender from moves)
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
            sum(w{{ k }} * moved * u{{ k }}){{ "," if not loop.last }}
{% endfor %}
        ] as totals
    from {{ batch.weights }}
    inner join moves using (person)
    inner join lenders using (lender)
    group by plan, {{ d.by(batch) }} only_pattern, category, term
)

select
    {{ method | literal }} as method,
    * exclude (totals),
    unnest(range(1, {{ layout.replicate_count + 1 }})) as replicate,
    unnest(totals) as total
from sums
