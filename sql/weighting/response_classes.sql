-- One row per nonresponse class: its name and predictors, and the full-sample weight of all and of the respondents.
-- inputs: fi_responses, fi_sample
select
    response_class,
    coalesce(nullif(min(class_name), ''), 'everyone') as name,
{% for term in weighting.nonresponse.propensity %}
    min(fi_term_{{ loop.index }}) as term_{{ loop.index }},
{% endfor %}
    sum(initial_weight) as sampled,
    sum(if(responded, initial_weight, 0)) as responding
from fi_responses
inner join fi_sample using (person)
group by response_class
order by response_class
