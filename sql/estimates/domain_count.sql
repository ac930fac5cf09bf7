-- One row: how many domains some nested by columns give, counting the whole and each level.
-- inputs: fi_persons
{% import "macros/values.sql" as v %}
select count(*) as domains
from (select 1 from fi_persons group by rollup ({{ v.names(names) }})) as rolled
