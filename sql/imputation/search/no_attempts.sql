-- The empty table of a search's attempts. Each finds a request's donor, or with a NULL donor, exhausts its span.
-- inputs: {{ search }}_requests
select item_set, person, draw, cell_level, ticket, null::integer as donor, null::double as distance
from {{ search }}_requests
where false
