-- One row per person. number_persons.sql then gives each its number.
-- inputs: {{ relation }}
-- split by: fi_person
select {{ "0" if key == "rowid" else "row_number() over ()" }}::integer as fi_person, * exclude (fi_file)
from {{ relation | ident }}
