-- One row per area, dimension and control category, with the margin that it is raked in.
-- A category that cannot stand alone joins the nearest one that can, in the natural order of the codes, and the
-- earlier of two equally near. If none can, the whole dimension is one margin.
-- inputs: fi_categories, fi_controls
{% import "macros/values.sql" as v %}
with areas as (
    select area_key, area_code, row_number() over (order by {{ v.natural_order("area_code") }}) as area
    from fi_categories
    group by area_key, area_code
),

judged as (
    select
        areas.area,
        areas.area_code,
        controls.dimension,
        controls.total,
        coalesce(sampled.category, controls.category) as category,
        coalesce(sampled.persons, 0) as persons,
        case
            when sampled.persons is null then 'no sample'
            when sampled.persons < {{ weighting.min_sample }} then 'too few sample persons'
            when sampled.emptied then 'emptied in a replicate'
            when controls.total = 0 and controls.category <> '' then 'control of zero'
        end as reason,
        row_number() over (
            order by areas.area, controls.dimension, {{ v.natural_order("controls.category_key") }}
        ) as place
    from fi_controls as controls
    left join fi_categories as sampled using (area_key, dimension, category_key)
    inner join areas on controls.area_key = areas.area_key
    where controls.dimension is not null
),

neighbours as (
    select
        *,
        max(place) filter (where reason is null) over (
            partition by area, dimension order by place rows between unbounded preceding and current row
        ) as earlier,
        min(place) filter (where reason is null) over (
            partition by area, dimension order by place rows between current row and unbounded following
        ) as later,
        min(place) over (partition by area, dimension) as first_place
    from judged
),

merged as (
    select *, coalesce(if(later - place < place - earlier, later, earlier), later, first_place) as margin
    from neighbours
)

select
    merged.area,
    merged.area_code,
    merged.dimension,
    {{ weighting.dimensions | literal }}[merged.dimension] as dimension_name,
    merged.category,
    merged.total,
    merged.persons,
    merged.margin,
    merged.reason,
    if(merged.margin = merged.place, null, hosts.category) as merged_into
from merged
inner join judged as hosts on merged.margin = hosts.place
