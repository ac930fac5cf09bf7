-- One row per implicate and person, with the columns that differ between implicates.
-- `fi_scale` is the person's weight in this one, over that in the first.
-- inputs: fi_stack
{% import "macros/values.sql" as v %}
select
    fi_implicate::integer as fi_file,
    fi_key::integer as fi_person,
    coalesce(
        fi_stacked_weight / nullif(arg_min(fi_stacked_weight, fi_implicate) over (partition by fi_key), 0), 1
    )::double as fi_scale
    {{ ", " ~ v.names(layout.implicated) if layout.implicated }}
from fi_stack
