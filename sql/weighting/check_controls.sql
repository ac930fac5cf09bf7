-- One row per fault in the controls, or in how they match the sample.
-- inputs: fi_controls, fi_categories, fi_persons, fi_design, fi_shifts
with names as (
    select
        unnest({{ weighting.dimensions | literal }}) as name,
        unnest(range(1, {{ weighting.dimensions | length + 1 }})) as dimension
),

controls as (
    select
        *,
        concat('area ', area_code, ' ', dimension_name, '=' || nullif(category, '')) as cell,
        coalesce(category = '', false) as is_amount
    from fi_controls
    where dimension is not null
),

sampled as (
    select categories.*, concat('area ', categories.area_code, ' ', names.name, '=', categories.category) as cell
    from fi_categories as categories
    inner join names on categories.dimension = names.dimension
),

totals as (
    select area_key, min(area_code) as area_code, min(dimension_name) as name, sum(total) as total
    from controls
    where dimension > {{ 1 if weighting.post_stratify else 0 }} and not is_amount
    group by area_key, dimension
)

select
    'some controls lack an area, a category or a total, or have a negative total' as finding,
    cell as example
from controls
where area_code is null or category is null or total is null or (total < 0 and not is_amount)
union all
select 'some controls look like totals of the others, and would be counted twice; remove them', cell
from (
    select *, count(*) over own > 2 and total > 0 and abs(sum(total) over own / total - 2) < 1e-6 as is_sum
    from controls
    window own as (partition by area_key, dimension)
) as summed
anti join sampled using (dimension, category_key)
where category_key in ('total', 'sum', 'all') or is_sum
union all
select 'some controls are given twice', min(cell)
from controls
group by area_key, dimension, category_key
having count(*) > 1
union all
select 'some sample codes differ only by leading zeros or letter case, so their controls cannot be told apart',
    string_agg(cell, ' and ' order by cell)
from sampled
group by area_key, dimension, category_key
having count(*) > 1
union all
select 'there are no controls for some dimensions', name
from names
anti join controls using (dimension)
union all
select 'some sample areas have no controls', area_code
from sampled
anti join controls using (area_key)
group by area_code
union all
select 'some areas have controls but no sample', min(area_code)
from controls
anti join sampled using (area_key)
group by area_key
having sum(total) > 0
union all
select 'some sample categories have no control', cell
from sampled
anti join controls using (area_key, dimension, category_key)
where
    category is not null
    and area_key in (select area_key from controls)
    and dimension in (select dimension from controls)
union all
select 'some areas have a sample but controls that add to 0', min(area_code)
from controls
semi join sampled using (area_key)
where not is_amount
group by area_key, dimension
having sum(total) = 0
union all
select
    'the raking dimensions add to different totals in some areas, so they cannot all be met',
    format('area {}: {} {} but {} {}', min(area_code), arg_min(name, total), min(total), arg_max(name, total),
        max(total))
from totals
group by area_key
having max(total) - min(total) > {{ [weighting.tolerance, 1e-13] | max | literal }} * max(total)
{% if can_vanish %}
union all
select
    'some areas lose their whole sample in a replicate, so it cannot be weighted; use larger areas or smaller groups',
    area_code
from (
    select *, count(*) over (partition by area_code) as classes
    from (
        select distinct
            {{ "p." ~ weighting.area | ident if weighting.area else "'all'" }}::varchar as area_code,
            design.factor_class
        from fi_persons as p
        inner join fi_design as design on p.fi_person = design.person
    ) as present
) as areas
inner join fi_shifts as shifts on areas.factor_class = shifts.factor_class
where shifts.shift < -1 + 1e-12
group by area_code, shifts.replicate
having count(*) = min(areas.classes)
{% endif %}
