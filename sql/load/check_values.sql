-- One row per value that is not of the type its column must have.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
{% set advice = "; correct them, or declare them under [persons] `missing`, or list the column under `text`"
    if raw.startswith("fi_persons_") else "" %}
{% for column in columns %}
{% set expected = "true or false" if column.type == "boolean" else "numbers" %}
select
    {{ ("column '" ~ column.name ~ "' has values that are not " ~ expected ~ advice) | literal }} as finding,
    '''' || {{ column.name | ident }}::varchar || '''' as example
from {{ raw | ident }}
where
    {{ v.clean(column.name | ident) }} is not null
    and {{ v.converted(column) }} is null
    and not (typeof({{ column.name | ident }}) in ('DOUBLE', 'FLOAT') and {{ column.name | ident }}::varchar = 'nan')
{{ "union all" if not loop.last }}
{% endfor %}
