-- One row per recipient of a group. At each level, its exact pool is the respondents of its cell who reported the very
-- values that were published for it. Such a pool is known by a 64-bit fingerprint.
-- inputs: {{ pools }}_placed, fi_persons
{% import "macros/search.sql" as search %}
select
    placed.* exclude (pool, cell_level),
{% for cell in imputation.cells %}
    hash(placed.cell_{{ loop.index }}, placed.needs, hash({{ search.asked(items, "placed.needs") }}))
        as exact_{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from {{ pools }}_placed as placed
inner join fi_persons as p on placed.person = p.fi_person
