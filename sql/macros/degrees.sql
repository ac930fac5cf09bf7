{# The degrees of freedom of a row with the lists `psus` and `strata`, which have its members. #}
{% macro df(design, count) -%}
{% if design.method == "none" %}null
{%- elif design.df %}{{ design.df | literal }}
{%- elif design.has_psus %}(len(psus) - len(strata))
{%- else %}{{ count - 1 }}
{%- endif %}::double
{%- endmacro %}
