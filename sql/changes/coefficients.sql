-- One row per variance method and replicate, with its coefficient c_k.
select methods.method, replicates.replicate, replicates.coefficient
from fi_replicates as replicates
cross join unnest({{ methods | literal }}) as methods (method)
{% if imputation and "second-neighbour" in methods %}
union all
select distinct 'second-neighbour', replicate, coefficient
from fi_second_neighbour_units
{% endif %}
