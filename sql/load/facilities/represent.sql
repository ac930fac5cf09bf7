-- The frame, with one facility drawn in each group that has neither sample nor a chosen facility (section 2.3.3).
-- inputs: {{ frame }}
{% import "macros/values.sql" as v %}
select
    * replace (
        fi_chosen or (
            not bool_or(fi_chosen or fi_sampled > 0) over groups_to_represent
            and fi_lot = min(fi_lot) over groups_to_represent
        ) as fi_chosen
    )
from {{ frame }}
window groups_to_represent as (partition by {{ v.names(by) }})
