-- One row per person of whom it is unknown whether they are in an item's universe, because another item is blank.
-- inputs: fi_persons
select
    {{ ("the universe " ~ expression ~ " depends on an item that is blank for some persons, "
        ~ "and is applied before imputation. Say what holds for them, as in coalesce(..., true), "
            ~ "and set whole_record = true to keep their items consistent") | literal }}
        as finding,
    {{ (persons.id or "fi_person") | ident }} as example
from fi_persons
where {{ layout.sql(expression) }} is null
