-- One row per method and figure: V = sum_k c_k (theta(k) - centre)^2 (Kim, Fuller and Bell, equation 21).
-- inputs: fi_deviations, fi_coefficients
{% import "macros/variance.sql" as v %}
{{ v.variances("fi_deviations", batch.bases | list) }}
