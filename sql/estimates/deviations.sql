-- One row per method, domain, level and replicate: the replicate estimate and its deviation from the centre.
{% import "macros/variance.sql" as v %}
{{ v.deviations(v.formula_of(plan), "fi_totals", replicates.centred_on_mean) }}
