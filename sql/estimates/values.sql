-- One row per combination of the by columns and distinct value: its weight in the full sample and, if asked, the replicates.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
select
    {{ method | literal }} as method,
    {{ d.by(plan, "observed") }}
    observed.m_1 as amount,
    {{ wide.each("sum(observed.share * w.w{k}) as w{k}", [0] + (layout.replicates if plan.kind == "gini" else [])) }}
from {{ weights | ident }} as w
inner join fi_observed as observed on w.person = observed.person
where observed.counts
group by all
