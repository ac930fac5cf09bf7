-- One row per cell, term and replicate: sum_j w_j(k) multiple(k) (y_j after - y_j before), over a method's switches.
-- Each multiple belongs to one replicate.
-- inputs: fi_changes, fi_multiples, {{ batch.weights }}
{% import "macros/domains.sql" as d %}
{% import "macros/moves.sql" as moves %}
select
    {{ method.name | literal }} as method,
    plan,
    {{ d.by(batch) }}
    only_pattern,
    category,
    term,
    replicate,
    sum({{ moves.in_one(method, layout) }} * amount) as total
from fi_changes
inner join fi_multiples using (switch)
inner join {{ batch.weights }} as w using (person)
where fi_multiples.method = {{ method.name | literal }} and lender is null
group by plan, {{ d.by(batch) }} only_pattern, category, term, replicate
