-- One row: whether some partition of a window holds persons of several households.
-- inputs: fi_persons, fi_sample
select count(*) > 0 as crosses
from (
    select 1
    from fi_persons as p
    inner join (select person as fi_person, unit as fi_unit from fi_sample) as units using (fi_person)
    group by ({{ partitions | join(", ") }})
    having min(fi_unit) < max(fi_unit)
) as crossing
