-- One row per person of the population, as read. Its weight is left out, because each sample sets its own.
-- fi_propensity is the person's chance of not answering, relative to the population's mean.
-- inputs: fi_persons
{% set propensity %}{{ layout.sql(missing_by or "1") }}::double{% endset %}
select
    columns(lambda name: lower(name) <> {{ (weight or "") | lower | literal }}),
    coalesce({{ propensity }} / avg({{ propensity }}) over (), 0) as fi_propensity
from fi_persons
order by fi_person
