-- One row per column that has a category in several letter cases, with the spellings of the first.
-- inputs: fi_persons
with spellings as (
{% for name in names %}
    select distinct {{ name | literal }} as name, {{ name | ident }} as spelling from fi_persons
    {{ "union all" if not loop.last }}
{% endfor %}
)

select name, min(spellings) as spellings
from (
    select name, list(spelling order by spelling) as spellings
    from spellings
    group by name, lower(spelling)
    having count(*) > 1
) as alike
group by name
order by name
