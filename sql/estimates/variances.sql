-- One row per method and figure: V = sum_k c_k (theta(k) - centre)^2 (Kim, Fuller and Bell, equation 21).
-- inputs: fi_thetas, fi_deviations, fi_coefficients
{% import "macros/variance.sql" as v %}
{{ v.variances(v.points("fi_thetas", batch.bases | list), "fi_deviations") }}
