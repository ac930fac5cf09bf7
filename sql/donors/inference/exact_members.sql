-- One row per member of an exact pool at this level, for the recipients whose narrower pools are empty.
-- inputs: fi_exact_wanted, fi_exact_members, fi_matching, fi_persons
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
with waiting as (
    select cell_{{ cell_level }} as cell, needs, exact_{{ cell_level }} as pool
    from fi_exact_wanted
    where
        true
{% for narrower in range(1, cell_level) %}
        and exact_{{ narrower }} not in (select pool from fi_exact_members)
{% endfor %}
),

offered as (
    select
        hash(asked.cell, asked.needs, hash({{ search.asked(items, "asked.needs") }})) as pool,
        matching.*
    from fi_matching as matching
    inner join fi_persons as p on matching.person = p.fi_person
    inner join (select distinct cell, needs from waiting) as asked
        on matching.cell_{{ cell_level }} = asked.cell and {{ s.answers(items, "matching.status") }} like asked.needs
)

select pool, {{ cell_level }} as cell_level, person, household, cluster, lot, '' as answers, columns('^x_')
from offered
where pool in (select pool from waiting)
