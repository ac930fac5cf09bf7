-- One row per row of a sample of a file: some columns, as text.
-- inputs: fi_persons_raw
select
{% for name in names %}
    {{ name | ident }}::varchar as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons_raw
