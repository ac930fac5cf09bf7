-- One row per nonresponse class that has no respondent, in the full sample or in some replicate.
-- inputs: fi_response_factors, fi_responses
{% import "macros/wide.sql" as wide %}
select
    if(a0 is null, 'some classes have no respondent', 'some classes lose all their respondents in a replicate')
    || '; use broader classes' as finding,
    coalesce(nullif(class_name, ''), 'everyone') as example
from fi_response_factors
inner join (select distinct response_class, class_name from fi_responses) as names using (response_class)
where list_count([{{ wide.each("a{k}", [0] + layout.replicates) }}]) <= {{ layout.replicate_count }}
