{# A person's initial weight in replicate k is initial_weight + swing * shift(class, k), with the swing and the class
   of the series that k is in. These name the columns of fi_person_margins that hold them. #}
{% macro swing(series) %}{{ "swing" if series == "design" else series ~ "_swing" }}{% endmacro %}
{% macro class(series) %}{{ "factor_class" if series == "design" else series ~ "_class" }}{% endmacro %}

{# One row per person, with those columns. #}
{% macro initial(layout) -%}
-- inputs: fi_sample, fi_design, fi_series_design
select
    sample.person as person,
    sample.initial_weight as initial_weight,
    sample.initial_weight * design.amplitude as swing,
    design.factor_class as factor_class
{% for series in layout.series | map(attribute="name") %}
    , sample.initial_weight * coalesce({{ series }}.amplitude, 0) as {{ swing(series) }}
    , coalesce({{ series }}.factor_class, design.factor_class) as {{ class(series) }}
{% endfor %}
from fi_sample as sample
inner join fi_design as design on sample.person = design.person
{% for series in layout.series | map(attribute="name") %}
left join (select * from fi_series_design where series = '{{ series }}') as {{ series }}
    on sample.person = {{ series }}.person
{% endfor %}
{%- endmacro %}
