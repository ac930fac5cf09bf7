-- One row per person: the file's own final weight and replicate weights.
-- inputs: fi_persons
select
    fi_person as person,
{% for column in [persons.weight] + layout.replicate_columns %}
    {{ column | ident }}::double as w{{ loop.index0 }}{{ "," if not loop.last }}
{% endfor %}
from fi_persons
