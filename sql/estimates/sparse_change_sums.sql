-- One row per cell, level and replicate: sum_j w_j(k) (f_j(k) - f_j) (g after - g before), where each change
-- belongs to one replicate. A census has only its full weights.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
select
    moves.method,
    {{ d.by(plan, "moves") }}
    moves.level,
    moves.replicate,
    sum(moves.amount * {{ wide.pick("w", "moves.replicate", layout.replicate_count) }}) as total
from fi_weights as w
inner join fi_moves as moves on w.person = moves.person
group by all
