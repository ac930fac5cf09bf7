-- One row per method, domain, level and replicate: the replicate estimate and its deviation from the centre.
{% import "macros/variance.sql" as v %}
{{ v.deviations(plan.formula, "fi_totals", replicates.centred_on_mean) }}
