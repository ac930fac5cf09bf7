-- One row per plan, combination of its by columns, and PSU with a person who counts in it.
-- inputs: fi_observed, fi_design, fi_person_margins, fi_sample
{% import "macros/domains.sql" as d %}
select distinct plan, {{ d.by(batch) }} factor_class
from fi_observed
{% if weighting %}
inner join fi_person_margins using (person)
{% else %}
inner join fi_design using (person)
inner join fi_sample using (person)
{% endif %}
where counts and initial_weight <> 0
