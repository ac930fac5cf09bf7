-- One row per column whose numbers have one currency sign, or all have a percent sign. Mixed signs are left to fail.
-- inputs: {{ raw }}
{% import "macros/values.sql" as v %}
with fields as (
{% for name in names %}
    select distinct
        {{ loop.index0 }} as position,
        regexp_extract({{ name | ident }}::varchar, '\p{Sc}|%') as sign
    from {{ raw | ident }}
    where regexp_matches({{ name | ident }}::varchar, '[1-9]')
    {{ "union all" if not loop.last }}
{% endfor %}
)

select position, max(sign) as sign
from fields
group by position
having count(*) filter (where sign <> '') = 1 and (max(sign) <> '%' or count(*) = 1)
