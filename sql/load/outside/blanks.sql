-- One row: for each of some columns, the persons who have no value.
-- inputs: fi_rows
select
{% for name in names %}
    count(*) - count({{ name | ident }}) as blanks_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from fi_rows
where fi_file = 1
