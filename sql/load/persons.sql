-- One row per person. number_persons.sql then gives each its number.
-- An item that rules predict is a real number, and a weight that was divided among implicates is made whole.
-- inputs: {{ relation }}
-- split by: fi_person
select
    {{ "0" if key == "rowid" else "row_number() over ()" }}::integer as fi_person,
    * exclude (fi_file)
{% for name, factor in multiplied.items() %}
    {{ "replace (" if loop.first else "," }} {{ name | ident }}::double * {{ factor }} as {{ name | ident }}
    {{ ")" if loop.last }}
{% endfor %}
from {{ relation | ident }}
