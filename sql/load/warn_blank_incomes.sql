-- One row per person with a blank in an income column that is not imputed.
-- inputs: fi_persons
{% for name in names %}
select
    {{ ("Column '" ~ name ~ "' is income but not an imputed item, so its blanks count as 0, for these persons")
        | literal }}
        as finding,
    {{ (persons.id or "fi_person") | ident }}::varchar as example
from fi_persons
where {{ name | ident }} is null
{{ "union all" if not loop.last }}
{% endfor %}
