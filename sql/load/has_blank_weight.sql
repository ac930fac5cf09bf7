-- One row: whether some row has no weight, as an empty row or a note under the table would not.
-- inputs: fi_persons
select count({{ persons.weight | ident }}) < count(*) as has_blank_weight from fi_persons
