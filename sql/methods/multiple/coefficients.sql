-- One row per method and replicate of deviations.sql that comes after the first implicate's.
-- inputs: fi_coefficients
{% set m, replicated, count = layout.implicates.count, layout.implicates.replicated, layout.replicate_count %}
select method, replicate + {{ count }} * earlier as replicate, coefficient
from fi_coefficients
cross join range(1, {{ replicated }}) as files (earlier)
union all
select method, {{ replicated * count }} + file, (1 + 1 / {{ m }}) / ({{ m }} - 1)
from range(1, {{ m + 1 }}) as files (file)
cross join unnest({{ methods[1:] | literal }}::varchar[]) as methods (method)
