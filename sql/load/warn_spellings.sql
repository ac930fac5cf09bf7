-- One row per category that is spelt in several letter cases. With `everywhere`, it touches every figure.
-- inputs: fi_persons, fi_cautions
with spellings as (
{% for name in names %}
    select distinct {{ name | literal }} as name, {{ name | ident }} as spelling from fi_persons
    {{ "union all" if not loop.last }}
{% endfor %}
),
found as (
    select
        name,
        string_agg('''' || spelling || '''', ' and ' order by spelling) as example,
        name || ' has a category in several letter cases, and they count as different.' as note
    from spellings
    group by name, lower(spelling)
    having count(*) > 1
)
select
    'Column ''' || name || ''' has values that differ only in letter case, and they count as different. If they are '
    || 'the same, write ' || name || ' = "lower(' || name || ')" under [columns]' as finding,
    example,
    {{ "null::varchar" if everywhere else "name" }} as column_name,
    note
from found
where note not in (select note from fi_cautions)
