-- One row per method and figure, by Rubin's (1987) rules. The naive variance is W.
-- inputs: fi_implicated
{% import "macros/variance.sql" as v %}
{% set m, replicated = layout.implicates.count, "file <= %d" % layout.implicates.replicated %}
with pooled as (
    select
        figure,
        count(estimate) as defined,
        if(defined = {{ m }}, avg(estimate), null) as mean,
        {{ v.within("variance", replicated) }} as within,
        {{ v.between("estimate", m) }} as added,
        coalesce(sum(undefined) filter (where {{ replicated }}), 0) as undefined,
        max(remark) as remark
    from fi_implicated
    group by figure
)

select
    method,
    figure,
    mean as estimate,
    if(mean is null, null, within + if(method = 'naive', 0, added)) as variance,
    undefined,
    null::double as scale,
    if(defined between 1 and {{ m - 1 }},
        format('It is undefined in {} of the {{ m }} implicates.', {{ m }} - defined), remark)
        as remark
from pooled
cross join unnest({{ methods | literal }}) as methods (method)
