-- One row per sampled person: the class, and the initial weight in every replicate.
-- inputs: fi_responses
{% import "macros/factors.sql" as factors %}
select responses.response_class, responses.responded, initial.*
from fi_responses as responses
inner join (
{{ factors.initial(layout) }}
) as initial using (person)
