-- One row per person, with the first implicate's values under their common names.
-- inputs: {{ file }}
{% import "macros/values.sql" as v %}
select
{% for name, columns in imputation.implicates.items() %}
    [{{ v.names(columns) }}][1] as {{ name | ident }},
{% endfor %}
    *
from {{ file }}
