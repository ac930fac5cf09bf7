-- One row per method, domain and level: V = sum_k c_k (theta(k) - centre)^2 (Kim, Fuller and Bell, equation 21).
{% import "macros/variance.sql" as v %}
select *, 1.0::double as scale, null::varchar as remark
from ({{ v.variances(v.formula_of(plan), "fi_totals", "fi_deviations", plan.methods) }}) as variances
