-- One row per nonresponse class: in the full sample and each replicate, the weight of all its persons over that of its
-- respondents. It is NULL where there is weight and no respondent to carry it.
-- inputs: fi_responses, fi_sample, fi_design, fi_class_shifts
with cells as (
    select
        response_class,
        responded,
        factor_class,
        sum(initial_weight) as weight,
        sum(initial_weight * amplitude) as swing
    from fi_responses
    inner join fi_sample using (person)
    inner join fi_design using (person)
    group by response_class, responded, factor_class
)

select
{% for k in [0] + layout.replicates %}
    {{ "response_class" if loop.first }},
    {% set weight = "weight + swing * s" ~ k %}
    case
        when sum(if(responded, {{ weight }}, 0)) > 1e-9 * sum(weight)
            then sum({{ weight }}) / sum(if(responded, {{ weight }}, 0))
        when sum({{ weight }}) <= 1e-9 * sum(weight) then 1
    end as a{{ k }}
{% endfor %}
from cells
inner join fi_class_shifts using (factor_class)
group by response_class
