-- One row: Q(1/k), Q(2/k), ... of an amount, among those whom an estimate counts.
-- inputs: {{ plan.weights }}
{% import "macros/distribution.sql" as f %}
{% import "macros/rows.sql" as rows %}
with amounts as (
    select amount, sum(fi_share * w0) as weight
    from (
        select fi_person as person, fi_share, {{ cuts.sql }}::double as amount
        from ({{ rows.sample(plan.layout, plan.columns, plan.files, scaled=true) }}) as p
        where {{ plan.where }}::boolean
    ) as counted
    inner join {{ plan.weights }} using (person)
    where amount is not null and w0 <> 0
    group by amount
),

shares as (
    select amount, sum(weight) over (order by amount) / sum(weight) over () + 1e-12 as share from amounts
)

select
{% for n in range(1, cuts.groups) %}
    {{ f.reaching((n / cuts.groups) | literal) }} as cut_{{ n }}{{ "," if not loop.last }}
{% endfor %}
from shares
