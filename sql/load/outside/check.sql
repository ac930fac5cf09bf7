-- One row per key that an outside table has twice.
-- inputs: fi_outside_file
{% import "macros/values.sql" as v %}
select
    'it has more than one row for some keys. To share persons among areas, use a crosswalk' as finding,
    concat_ws(' '{% for name in keys %}, {{ v.key(name | ident) }}{% endfor %}) as example
from fi_outside_file
group by all
having count(*) > 1
