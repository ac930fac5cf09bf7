-- One row per combination of the by columns: its sample, and the weighted moments behind the design effect.
{% import "macros/domains.sql" as d %}
{% set y, x = ("0", "0") if plan.kind == "shares" else ("m_1", "m_2" if plan.measures | length > 1 else "1") %}
with counted as (
    select observed.*, if(observed.counts, observed.share * w.w0, null) as weight
    from fi_observed as observed
    inner join fi_weights as w on observed.person = w.person
)

select
    {{ d.by(plan) }}
    sum(if(counts, share, 0)) as n,
    sum(if(included and not counts, share, 0)) as n_missing,
    sum(weight) as weight,
    sum(weight * {{ y }}) as y,
    sum(weight * {{ x }}) as x,
    sum(weight * {{ y }} * {{ y }}) as yy,
    sum(weight * {{ x }} * {{ y }}) as xy,
    sum(weight * {{ x }} * {{ x }}) as xx
from counted
group by all
