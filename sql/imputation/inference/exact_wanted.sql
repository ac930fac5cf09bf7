-- One row per recipient of a group. At each level, its exact pool is the respondents of its cell who reported the very
-- values that were published for it. Such a pool is known by a fingerprint.
-- Its anchor is the largest of those values. Few respondents share that, so the search begins with it.
-- inputs: {{ pools }}_placed, fi_persons
{% import "macros/search.sql" as search %}
{% import "macros/values.sql" as v %}
with printed as (
    select
        placed.item_set,
        placed.person,
        placed.lot,
        placed.needs,
        placed.* similar to '(cell|x)_\d+',
{% for item in items %}
        hash({{ v.column(item.name) }}, {{ item.number }}) as print_{{ loop.index }},
{% endfor %}
        [
{% for item in items %}
            if(substr(placed.needs, {{ loop.index }}, 1) = 'r',
                {{ "abs(%s::double)" % v.column(item.name) if item.numeric else 0 }}, -1)
            {{- "," if not loop.last }}
{% endfor %}
        ] as sizes
    from {{ pools }}_placed as placed
    inner join fi_persons as p on placed.person = p.fi_person
)

select
    * exclude (sizes),
{% for cell in imputation.cells %}
    {{ search.exact_pool("cell_" ~ loop.index, "needs", items) }} as exact_{{ loop.index }},
{% endfor %}
    list_position(sizes, list_max(sizes)) as anchor,
    {{ search.print_of("anchor", items) }} as anchor_print
from printed
