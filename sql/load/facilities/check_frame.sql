-- One row per fault in the facility frame.
-- inputs: fi_frame, fi_extended
{% import "macros/values.sql" as v %}
select
    {{ ("column '" ~ facilities.id ~ "' has duplicate or missing ids") | literal }} as finding,
    fi_facility as example
from fi_frame
group by fi_facility
having count(*) > 1 or fi_facility is null
union all
select {{ ("column '" ~ facilities.population ~ "' is missing or not positive for some facilities") | literal }},
    fi_facility
from fi_frame
where coalesce(fi_population, 0) <= 0
union all
select 'some sampled facilities are not on the frame', sampled.fi_facility
from (select distinct {{ v.key(facilities.id | ident) }} as fi_facility from fi_extended) as sampled
anti join fi_frame as frame on sampled.fi_facility = frame.fi_facility
