-- One row per recipient who lacks a donor of this rank, not yet placed in a cell.
{% import "macros/status.sql" as s %}
select
    *,
    null::integer as cell_level,
    null::bigint as pool
from fi_matching
where
    {{ s.has("m", items) }}
{% if rank %}
    and (person, {% for item in items %}{{ s.has("m", [item]) }}::integer{{ " + " if not loop.last }}{% endfor %}) not in (
        select (recipient, count(*)::integer)
        from fi_donors
        where rank = {{ rank }} and item in ({{ items | map(attribute="number") | join(", ") }})
        group by recipient
    )
{% endif %}
