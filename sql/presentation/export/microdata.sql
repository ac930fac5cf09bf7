-- One row per person and completed file, with its share of the final weight and of each replicate weight.
-- inputs: {{ weights }}, fi_rows
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
select
    {{ v.names(names, "p") }},
    p.fi_file,
    p.fi_share * w.w0 as fi_weight,
    {{ wide.each("p.fi_share * w.w{k} as fi_w{k}", layout.published) }}
from {{ weights | ident }} as w
inner join fi_rows as p on w.person = p.fi_person
order by p.fi_person, p.fi_file
