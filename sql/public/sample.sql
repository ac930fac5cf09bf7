-- One row per row of a sample of a file: some columns, as trimmed text.
-- inputs: fi_persons_raw
select
{% for name in names %}
    coalesce(trim({{ name | ident }}::varchar), '') as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons_raw
