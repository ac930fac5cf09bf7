-- One row per person and completed file, as an estimate sees it: the person's columns with the items filled in, the
-- derived columns, and the study's [columns] that depend on them. A row counts for `fi_share` of the person's weight.
-- inputs: {{ completed }}, fi_persons
with joined as (
    select
        p.*
{% for item in layout.plain_items %}
        {{ "replace (" if loop.first else "," }}
            completed.item_{{ item.number }} as {{ layout.spelling(item.name) | ident }}
        {{ ")" if loop.last }}
{% endfor %}
{% for source, name in layout.derived.items() %}
        , completed.{{ source }} as {{ name | ident }}
{% endfor %}
        , completed.file as fi_file
        , 1 / {{ files }} as fi_share
    from {{ completed }} as completed
    inner join fi_persons as p on completed.person = p.fi_person
)

select
{% for name, expression in layout.late_columns.items() %}
    {{ expression }} as {{ name | ident }},
{% endfor %}
    *
from joined
