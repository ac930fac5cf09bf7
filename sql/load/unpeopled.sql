-- One row: the share of the occupied housing units for which the file has no person.
-- inputs: fi_persons, fi_sample
select coalesce(avg((members = 0)::integer), 0) as unpeopled
from (
    select count(p.{{ preset.person_number | ident }}) as members
    from fi_persons as p
    inner join fi_sample as sample on p.fi_person = sample.person
    where try_cast(p.{{ preset.household_size | ident }} as integer) > 0
    group by sample.household
) as units
