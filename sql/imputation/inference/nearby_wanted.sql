-- One row per recipient who looks again, among the respondents tied with its donor, for one in its own area.
-- A lottery picks the share of the recipients who do.
-- inputs: fi_exact_requests, fi_exact_attempts, fi_matching, fi_persons
{% import "macros/search.sql" as search %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
{% set coordinates = wide.each("donors.x_{k}", axes) %}
select requests.* replace (hash(requests.pool, {{ v.column(imputation.nearby.column) }}, {{ coordinates }}) as pool)
from fi_exact_requests as requests
inner join fi_exact_attempts as found on requests.person = found.person
inner join fi_matching as donors on found.donor = donors.person
inner join fi_persons as p on requests.person = p.fi_person
where {{ search.ticket(seed, "requests.lot", "'nearby'") }} < {{ imputation.nearby.share | literal }} * 2 ** 62
