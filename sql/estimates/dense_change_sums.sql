-- One row per cell, level and replicate: sum_j w_j(k) (f_j(k) - f_j) (g after - g before), where each change
-- applies in every replicate, in proportion to its first donor's u(k) = 1 - w(k) / w.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
with sums as (
    select
        moves.method,
        {{ d.by(plan, "moves") }}
        moves.level,
        [{{ wide.each("sum(moves.amount * w.w{k} * (1 - donor.w{k} / donor.w0))", layout.replicates) }}] as totals
    from fi_moves as moves
    inner join fi_weights as w on moves.person = w.person
    inner join fi_weights as donor on moves.donor = donor.person
    group by moves.method, {{ d.by(plan, "moves") }}moves.level
)

select
    method,
    {{ d.by(plan) }}
    level,
    unnest(range(1, {{ layout.replicate_count + 1 }})) as replicate,
    unnest(totals) as total
from sums
