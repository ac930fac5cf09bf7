-- One row per person and implicate, from a file with a column for each. Persons are numbered as in fi_persons.
-- inputs: {{ file }}
{% import "macros/values.sql" as v %}
{% set lists = imputation.implicates %}
select
{% for name, columns in lists.items() %}
    unnest([{{ v.names(columns) }}]) as {{ name | ident }},
{% endfor %}
    unnest(range(1, {{ (lists.values() | first | length) + 1 }})) as fi_implicate,
    row_number() over (order by {{ key ~ ", " if key }}fi_row) as fi_key,
    1 as fi_stacked_weight
from (select *, row_number() over () as fi_row from {{ file }}) as p
