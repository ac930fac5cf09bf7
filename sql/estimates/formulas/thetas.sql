-- One row per method, place, formula and replicate: the formula of the figures' replicate estimates. Replicate 0 is the
-- full sample. A figure that an added replicate does not change keeps its point estimate.
-- inputs: fi_sides, fi_places, fi_replicate_estimates
with replicated as (
    select
        method,
        place,
{% for figure in figures %}
        max(if(side = {{ loop.index }}, coalesce(stored.estimate, 'nan'), null)) as value_{{ loop.index }},
{% endfor %}
        stored.replicate
    from fi_sides
    inner join fi_replicate_estimates as stored using (method, name, domain)
    group by method, place, stored.replicate
    union all by name
    select method, place, 0 as replicate from fi_places
    where method = 'naive'
),

named as (
    select
{% for figure in figures %}
        coalesce(value_{{ loop.index }}, point_{{ loop.index }}) as {{ figure.alias | ident }},
{% endfor %}
        method as fi_method,
        place as fi_place,
        replicate as fi_replicate
    from replicated
    inner join fi_places using (method, place)
)

select
    fi_method as method,
    fi_place as place,
    fi_place::bigint * {{ formulas | length }} + unnest(range({{ formulas | length }})) as figure,
    fi_replicate as replicate,
    unnest([{% for formula in formulas %}try({{ formula }}::double){{ ", " if not loop.last }}{% endfor %}]) as theta
from named
