-- The members of the exact pools again, in smaller pools of those who are tied and have the same `nearby` column.
-- inputs: fi_exact_members, fi_persons, fi_nearby_wanted
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
{% set coordinates = wide.each("members.x_{k}", axes) %}
with regrouped as (
    select members.* replace (hash(members.pool, {{ v.column(imputation.nearby.column) }}, {{ coordinates }}) as pool)
    from fi_exact_members as members
    inner join fi_persons as p on members.person = p.fi_person
)

select * from regrouped
where pool in (select pool from fi_nearby_wanted)
