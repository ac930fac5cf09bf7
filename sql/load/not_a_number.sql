-- At most one row: a value of a column that does not read as a number, the share of its values that do, and the first
-- few that do not.
-- inputs: {{ relation }}
select
    min(written) filter (where try_cast(written as double) is null) as example,
    count(try_cast(written as double)) / count(written) as numeric_share,
    min(distinct written, 27) filter (where try_cast(written as double) is null) as examples
from (select {{ name | ident }}::varchar as written from {{ relation | ident }}) as written_values
having example is not null
