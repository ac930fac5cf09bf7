-- One row per household whose members cannot end with one weight.
-- inputs: fi_person_margins, fi_sample
select
    '`household` gives a household one weight, and the members of some begin with different weights or classes'
        as finding,
    min(id) as example
from fi_person_margins as persons
inner join fi_sample using (person)
group by cell
having min(persons.initial_weight) <> max(persons.initial_weight)
{{ "or min(response_class) <> max(response_class)" if weighting.nonresponse }}
