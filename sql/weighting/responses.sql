-- One row per sampled person: whether they responded, and their class. Under a propensity model, a class is the persons
-- with the same predictors.
-- inputs: fi_persons
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
{% set rule = weighting.nonresponse %}
select
    fi_person as person,
{% for term in rule.propensity %}
    {{ layout.sql(term) }} as fi_term_{{ loop.index }},
{% endfor %}
    dense_rank() over (
        order by {{ v.names(rule.classes, otherwise="fi_person > 0") }}
        {%- for term in rule.propensity %}, fi_term_{{ loop.index }}{% endfor %}

    )::integer as response_class,
    concat_ws(', '{% for name in rule.classes %}, {{ (name ~ "=") | literal }} || {{ name | ident }}{% endfor %}, null)
        as class_name,
    {{ s.responded(weighting, layout) }} as responded
from fi_persons
