-- The where clause refuses aggregates, which would not give a value for each row.
describe select {{ expression | code }} as expression from {{ relation | ident }} as p
{% if row_wise | default(false) %}
where {{ expression | code }} is null
{% endif %}
