-- One row per sampled person: the nonresponse class, and whether the person responded.
-- inputs: fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% set classes = weighting.nonresponse.classes %}
select
    fi_person as person,
    dense_rank() over (order by {{ v.names(classes, otherwise="fi_person > 0") }})::integer as response_class,
    concat_ws(', '{% for name in classes %}, {{ (name ~ "=") | literal }} || {{ name | ident }}{% endfor %}, null)
        as class_name,
    {{ s.responded(weighting, layout) }} as responded
from fi_persons
