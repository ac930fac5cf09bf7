-- At most one row: a value of a column that does not read as a number, and the share of its values that do.
-- inputs: {{ relation }}
select
    min(written) filter (where try_cast(written as double) is null) as example,
    count(try_cast(written as double)) / count(written) as numeric_share
from (select {{ name | ident }}::varchar as written from {{ relation | ident }}) as written_values
having example is not null
