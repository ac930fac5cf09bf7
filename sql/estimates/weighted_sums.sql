-- One row per cell, level and replicate: sum_i w_i(k) y_i, with the imputed values held fixed.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
with sums as (
    select
        {{ d.by(plan, "amounts") }}
        amounts.level,
        [{{ wide.each("sum(w.w{k} * amounts.amount)", [0] + layout.replicates) }}] as totals
    from {{ weights | ident }} as w
    inner join fi_amounts as amounts on w.person = amounts.person
    group by {{ d.by(plan, "amounts") }}amounts.level
)

select
    {{ method | literal }} as method,
    {{ d.by(plan) }}
    level,
    unnest(range({{ layout.replicate_count + 1 }})) as replicate,
    unnest(totals) as total
from sums
