-- One row per method, figure and replicate. Two large figures that cancel leave only rounding, and that is taken for 0.
-- A figure's `size` is how far the formula would move if each of its terms doubled, to the first order.
-- inputs: fi_thetas, fi_places
{% import "macros/variance.sql" as v %}
with nudged as (
    select
{% for figure in figures %}
        point_{{ loop.index }} * if(fi_nudge = {{ loop.index }}, 1 + 1e-6, 1) as {{ figure.alias | ident }},
{% endfor %}
        place as fi_place
    from fi_places
    cross join range({{ figures | length + 1 }}) as nudges (fi_nudge)
    where method = 'naive'
),

sizes as (
    select figure, 1e6 * (max(theta) - min(theta)) as size
    from (
        select
            fi_place::bigint * {{ formulas | length }} + unnest(range({{ formulas | length }})) as figure,
            unnest([{% for sql in formulas %}try({{ sql }}::double){{ ", " if not loop.last }}{% endfor %}]) as theta
        from nudged
    ) as moved
    group by figure
),

deviations as (
{{ v.deviations("fi_thetas", replicates, layout.design_count) }}
)

select
    deviations.* replace ({{ v.denoised("deviation", "if(isfinite(size), size, 0)") }} as deviation)
from deviations
inner join sizes using (figure)
