-- The second column refuses an aggregate, which would not give a value for each row.
-- inputs: {{ relation }}
select {{ expression | code }} as expression, p.fi_person from {{ relation | ident }} as p
