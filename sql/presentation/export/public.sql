-- The rows of a view of results that may be published. A withheld figure keeps only its name, domain and method.
-- inputs: fi_withheld, fi_results
select
{% for name in names %}
    {% if name == "note" %}
    if(fi_hidden, {{ note | literal }}, note) as note{{ "," if not loop.last }}
    {% else %}
    {{ name | ident if name in kept else "if(fi_hidden, null, %s)" % name | ident }}
        as {{ name | ident }}{{ "," if not loop.last }}
    {% endif %}
{% endfor %}
from (
    select
        *,
        exists (
            select 1 from fi_withheld as withheld
            where withheld.name = own.name and lower(withheld.domain) in (lower(own.domain), '*')
        ) as fi_hidden
    from (select *, row_number() over () as fi_place from {{ view }}) as own
    where own.name
        in (select name from fi_results where list_contains({{ definitions | literal }}::varchar[], definition))
) as marked
order by fi_place
