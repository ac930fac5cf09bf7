-- One row: the number of rows, and how many have the first row's value of each column.
-- inputs: {{ relation }}
select
    count(*) as row_count
{% for name in names %}
    , count(*) filter (where every_row.{{ name | ident }} = first_row.{{ name | ident }}) as alike_{{ loop.index }}
{% endfor %}
from {{ relation }} as every_row
cross join (select * from {{ relation }} limit 1) as first_row
