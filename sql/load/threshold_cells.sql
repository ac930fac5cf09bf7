-- One row per person: the family's cell in the table of thresholds.
-- The head of a family is the householder, or else its oldest member.
-- inputs: fi_persons, fi_sample
with persons as (
    select
        fi_person as person,
        {{ poverty.year if poverty.year is number else "try_cast(" ~ poverty.year | ident ~ " as integer)" }} as year,
        {{ poverty.age | ident }} as age,
        {{ layout.sql(poverty.related_child or "null") }}::boolean as marked_child,
        coalesce({{ layout.sql(poverty.universe or "true") }}::boolean, false) as in_universe
    from fi_persons
),

members as (
    select
        persons.*,
        sample.family,
        sample.is_householder,
        1 = row_number() over (
            partition by sample.family order by sample.is_householder desc, persons.age desc, persons.person asc
        ) as is_head
    from persons
    inner join fi_sample as sample on persons.person = sample.person
),

families as (
    select
        family,
        least(count(*), 9) as family_size,
        bool_or(is_head and age >= 65) as elderly,
        least(count(*) filter (where not is_head and coalesce(marked_child, age < 18)), 8) as children,
        max(year) filter (where is_head) as year
    from members
    group by family
)

select
    members.person,
    families.year,
    families.family_size,
    -- The householder's age matters only in families of one or two.
    families.elderly and families.family_size <= 2 as elderly,
    families.children,
    -- An unrelated child under 15 has no poverty status.
    members.in_universe and not (
        families.family_size = 1 and members.age < 15
        and not (members.is_householder or coalesce(members.marked_child, false))
    ) as in_universe
from members
inner join families on members.family = families.family
