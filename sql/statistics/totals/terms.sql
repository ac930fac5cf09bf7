-- Each measure is a term.
{% import "macros/domains.sql" as d %}
{% import "macros/wide.sql" as wide %}
select
    plan,
    switch,
    person,
    {{ d.by(batch) }}
    unnest(range(1, {{ batch.terms | length + 1 }})) as term,
    share * unnest([{{ wide.each("m_{k}", range(1, batch.terms | length + 1)) }}]) as amount
from {{ counted }} as counted
