-- One row per row of a table of imputed values, as an estimate sees it: the person's columns with the items filled in,
-- the derived columns, and the study's [columns] that depend on them. A row counts for `fi_share` of the person's weight.
with joined as (
    select
        p.*{% for item in layout.items %}{{ " replace (" if loop.first }}
            imputed.item_{{ item.number }} as {{ layout.spelling(item.name) | ident }}{{ ")" if loop.last else "," }}
        {%- endfor %},
{% for source, name in layout.derived.items() %}
        imputed.{{ source }} as {{ name | ident }},
{% endfor %}
{% for key in keys %}
        imputed.{{ key }} as fi_{{ key }},
{% endfor %}
        {{ "1 / " ~ files if files else "imputed.share" }} as fi_share
    from {{ imputed | ident }} as imputed
    inner join fi_persons as p on imputed.person = p.fi_person
)

select
{% for name, expression in layout.late_columns.items() %}
    {{ expression }} as {{ name | ident }},
{% endfor %}
    *
from joined
