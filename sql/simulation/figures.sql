-- One row per sample, name, domain and method. In a stack of samples, the first by column is the sample's number.
-- inputs: fi_results
select
{% if number is none %}
    by_values[1]::integer as sample_number,
    coalesce(nullif(regexp_replace(domain, '^fi_sample=\d+(, )?', ''), ''), 'all') as domain,
{% else %}
    {{ number }} as sample_number,
    domain,
{% endif %}
    name,
    method,
    estimate,
    variance
from fi_results
where sample_number is not null
