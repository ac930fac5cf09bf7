-- The members of the exact pools again, in smaller pools of those who are tied and have the same `nearby` column.
-- inputs: fi_exact_members, fi_persons
{% import "macros/values.sql" as v %}
select members.* replace (hash(members.pool, {{ v.column(imputation.nearby.column) }}, *columns('^x_')) as pool)
from fi_exact_members as members
inner join (select fi_person, {{ imputation.nearby.column | ident }} from fi_persons) as p
    on members.person = p.fi_person
