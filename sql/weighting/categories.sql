-- One row per area, dimension and category in the sample, with its persons. An amount has one, empty category.
-- `emptied` marks a category that has no weight left in some replicate, which only a factor of 0 can cause.
-- inputs: fi_persons, fi_design, fi_shifts
{% import "macros/status.sql" as s %}
{% import "macros/values.sql" as v %}
with members as not materialized (
{% for name in weighting.dimensions %}
    select
        p.fi_person as person,
        {{ v.column(weighting.area, "'all'") }} as area_code,
        {{ loop.index }} as dimension,
        {{ "''" if name | lower in layout.calibrated_amounts else v.column(name) }}::varchar as category
    from fi_persons as p
    where {{ s.responded(weighting, layout) }}
    {{ "union all" if not loop.last }}
{% endfor %}
),

counted as (
    select area_code, dimension, category, count(*) as persons
    from members
    group by area_code, dimension, category
),

{% if can_vanish %}
classes as (
    select members.area_code, members.dimension, members.category, design.factor_class, count(*) as persons
    from members
    inner join fi_design as design on members.person = design.person
    group by members.area_code, members.dimension, members.category, design.factor_class
),

losses as (
    select classes.area_code, classes.dimension, classes.category, sum(classes.persons) as persons
    from classes
    inner join fi_shifts as shifts on classes.factor_class = shifts.factor_class
    where shifts.shift < -1 + 1e-12
    group by classes.area_code, classes.dimension, classes.category, shifts.replicate
),
{% else %}
losses as (select * from counted where false),
{% endif %}

marked as (
    select
        area_code::varchar as area_code,
        dimension,
        category,
        persons,
        (area_code, dimension, category, persons) in (select (area_code, dimension, category, persons) from losses)
            as emptied
    from counted
)

select
    *,
    {{ v.key("area_code") }} as area_key,
    {{ v.key("category") }} as category_key
from marked
