-- One row per row of a source that is not empty, with each column in its type.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
with typed as (
    select
{% for column in columns %}
        {{ v.converted(column) }} as {{ column.name | ident }},
{% endfor %}
        fi_file
    from {{ raw | ident }}
)

select * from typed
{% if tidy_rows %}
where not (
    {% for column in columns %}{{ column.name | ident }} is null{{ " and " if not loop.last }}{% endfor %}
)
{% endif %}
