-- One row per cell and class of shifts. In replicate k its initial weight is the sum of weight + swing * shift(k).
-- A cell's persons share all that their factor depends on.
-- inputs: {{ relation }}
{% import "macros/factors.sql" as factors %}
{% for series in ["design"] + layout.series | map(attribute="name") | list %}
select
    {{ keys | join(", ") }},
    {{ factors.class(series) }} as factor_class,
    {{ "sum(initial_weight)" if loop.first else "0" }} as weight,
    sum({{ factors.swing(series) }}) as swing
from {{ relation }}
group by {{ keys | join(", ") }}, {{ factors.class(series) }}
{{ "union all" if not loop.last }}
{% endfor %}
order by {{ keys | join(", ") }}, factor_class
