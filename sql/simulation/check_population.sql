-- One row per item that a person of the population lacks, within the item's universe.
-- inputs: fi_persons
{% for item in imputation.items %}
select
    {{ ("a population must be complete, and '" ~ item ~ "' is missing for some persons") | literal }} as finding,
    {{ (persons.id or "fi_person") | ident }} as example
from fi_persons
where {{ item | ident }} is null and {{ layout.sql(universes[loop.index0]) }}::boolean
{{ "union all" if not loop.last }}
{% endfor %}
