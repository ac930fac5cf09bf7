-- One row per key that the second file has twice, and per person whose key it lacks.
-- inputs: fi_persons_file, fi_joined_file
{% import "macros/values.sql" as v %}
{% macro key_of(names) -%}
concat_ws(' '{% for name in names %}, coalesce({{ v.key(name | ident) }}, 'NULL'){% endfor %})
{%- endmacro %}
with offered as (
    select {{ key_of(keys.values()) }} as joined_key, count(*) as times from fi_joined_file group by joined_key
)

select 'it has more than one row for some keys' as finding, joined_key as example
from offered
where times > 1
union all
select 'it has no row for the keys of some persons', joined_key
from (select distinct {{ key_of(keys) }} as joined_key from fi_persons_file) as wanted
anti join offered using (joined_key)
