-- One row per level of the category whose shares are wanted. With no level at all, one row stands for them.
{% import "macros/values.sql" as v %}
with levels as (
    select distinct amount as level from fi_values
)

select level, row_number() over (order by {{ v.natural_order("level") }}) as place
from levels
union all
select null, 1
where not exists (select 1 from levels)
