-- One row per respondent and pool in use.
-- inputs: {{ pools }}_respondents, {{ pools }}_placed
{% for cell_level in range(1, levels + 1) %}
select pool_{{ cell_level }} as pool, person, household, cluster, lot, answers, columns('^x_')
from {{ pools }}_respondents
where pool_{{ cell_level }} in (select pool from {{ pools }}_placed where cell_level = {{ cell_level }})
{{ "union all" if not loop.last }}
{% endfor %}
