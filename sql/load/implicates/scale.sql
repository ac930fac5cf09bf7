-- One row: a replicate weight's size against the weight's.
-- inputs: {{ relation }}
select sum({{ replicate | ident }}) / sum({{ persons.weight | ident }}) as ratio from {{ relation }}
