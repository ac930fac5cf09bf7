-- One row per kind of respondent in an exact pool at this level, for the recipients whose narrower pools are empty.
-- inputs: fi_exact_wanted, fi_exact_pools, fi_exact_kinds
{% import "macros/search.sql" as search %}
with waiting as materialized (
    select distinct cell_{{ cell_level }} as cell, needs, anchor, anchor_print, exact_{{ cell_level }} as pool
    from fi_exact_wanted
    where
        true
{% for narrower in range(1, cell_level) %}
        and exact_{{ narrower }} not in (select pool from fi_exact_pools where cell_level = {{ narrower }})
{% endfor %}
),

asked as materialized (
    select distinct xor(cell, anchor_print) as probe, needs, anchor from waiting
),

offered as (
    select respondents.*, asked.needs, asked.anchor
    from (
        select *, xor(cell_{{ cell_level }}, {{ search.print_of("place", items) }}) as probe
        from fi_exact_kinds
        cross join range(1, {{ items | length + 1 }}) as places (place)
    ) as respondents
    inner join asked on respondents.probe = asked.probe and respondents.answers like asked.needs
)

select pool, {{ cell_level }} as cell_level, kind
from (select *, {{ search.exact_pool("cell_" ~ cell_level, "needs", items) }} as pool from offered) as printed
semi join waiting using (pool, anchor)
