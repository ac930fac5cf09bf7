-- One row per sampled person, and one blank record per person to impute to a chosen facility.
-- A facility's records share its population, scaled so that each group of the last `represent` level has the frame's.
-- Where both files have a column, the frame's value holds for sampled persons too.
-- inputs: {{ frame }}, fi_extended
{% import "macros/values.sql" as v %}
with counted as (
    select *, if(fi_chosen, fi_needed, fi_sampled) as fi_records from {{ frame }}
),

weighted as (
    select
        *,
        fi_population / fi_records * sum(fi_population) over finest
        / sum(fi_population) filter (where fi_records > 0) over finest as fi_weight
    from counted
    window finest as (partition by {{ v.names(facilities.represent[-1]) }})
),

records as (
    select
        * replace ({{ persons.id | ident }}::varchar as {{ persons.id | ident }}),
        {{ v.key(facilities.id | ident) }} as fi_facility,
        false as fi_added
    from fi_extended
    union all by name
    select
        'imputed:' || fi_facility || ':' || unnest(range(1, fi_records + 1)) as {{ persons.id | ident }},
        fi_facility,
        true as fi_added
    from weighted
    where fi_chosen
)

select
    records.* exclude (fi_facility{% for name in shared %}, {{ name | ident }}{% endfor %}),
    {{ v.names(frame_columns, "weighted") }},
{% if refitted %}
    concat_ws('/', 'in'{% for name in facilities.represent[-1] %}, weighted.{{ name | ident }}::varchar{% endfor %})
        as fi_frame_group,
{% endif %}
    weighted.fi_weight
from records
inner join weighted on records.fi_facility = weighted.fi_facility
