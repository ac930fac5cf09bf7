-- One row per respondent and cell in use.
{% for level in range(1, levels + 1) %}
select cell_{{ level }} as pool, person, household, cluster, lot, columns('^x_')
from fi_respondents
where cell_{{ level }} in (select pool from fi_wanted)
{{ "union all" if not loop.last }}
{% endfor %}
