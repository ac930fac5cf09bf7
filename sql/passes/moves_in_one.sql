-- One row per cell, term and replicate: sum_j w_j(k) multiple(k) (y_j after - y_j before), over a method's switches.
-- Each multiple belongs to one replicate. One that the method adds to the design's has the full-sample weights.
-- inputs: fi_changes, fi_multiples, {{ batch.weights }}
-- joins: as written
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
with moves as (
    select changes.*, multiples.replicate, multiples.multiple
    from fi_multiples as multiples
    inner join fi_changes as changes on multiples.switch = changes.switch
    where multiples.method = {{ method | literal }}
)

select
    {{ method | literal }} as method,
    plan,
    {{ d.by(batch) }}
    only_pattern,
    category,
    term,
    replicate,
    sum({{ wide.pick("w", "replicate", 0 if added else layout.replicate_count) }} * multiple * amount) as total
from {{ batch.weights }} as w
inner join moves using (person)
group by plan, {{ d.by(batch) }} only_pattern, category, term, replicate
