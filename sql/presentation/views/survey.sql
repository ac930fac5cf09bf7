-- One row per person in the sample, and the rows that the study's method adds and takes away in its replicates.
-- `design` says what a row weighs: w0 in the full sample and w1..wR in the design's replicates, which are 0 on the
-- added rows; and in `moves`, the weight w that it adds to replicate k, whose coefficient is c.
-- In an implicate the weights are whole. Where there are too many for a field each, they are the list `replicates`.
-- inputs: fi_multiples, fi_coefficients, fi_weights, fi_household_weights
{% import "macros/moves.sql" as moves %}
{% import "macros/rows.sql" as rows %}
{% import "macros/values.sql" as v %}
{% import "macros/wide.sql" as wide %}
{% set files = layout.files(imputation.point_donors if imputation else 1) %}
{% set whole = layout.files(1) %}
with changes as (
    select *, null::integer as fi_switch, 0::double as fi_point
    from ({{ rows.sample(layout, names, files) }}) as nobody
    where false
{% if sets %}
    union all by name
    {{ rows.changes(layout, names, sets, [scheme], every_row=true) }}
{% endif %}
{% if method.rows or method.weights %}
    -- The method's own rows and weights take the place of the sample's.
    union all by name
    select * replace (-fi_share as fi_share), -1 as fi_switch from ({{ rows.sample(layout, names, files) }}) as taken
    union all by name
    select *, -2 as fi_switch from ({{ rows.sample(layout, names, files, method.rows or "completed") }}) as given
{% endif %}
),

{% for prefix, weights in designs.items() %}
{{ prefix }}moves as (
    select
        switch as fi_switch,
        person as fi_person,
        list({'k': replicate::integer, 'c': coefficient, 'w': weight::double}) as moves
    from (
    {% if method.rows or method.weights %}
        {% for switch, own in [(-1, weights), (-2, method.weights or weights)] %}
        select
            {{ switch }} as switch,
            person as person,
            unnest({{ layout.replicates | literal }}) as replicate,
            unnest([{{ wide.each("w{k}", layout.replicates) }}]) as weight
        from {{ own }}
        {{ "union all" if loop.first }}
        {% endfor %}
    {% else %}
        {{ moves.weighed(method, layout, sets, weights) }}
    {% endif %}
    ) as weighed
    inner join (select * from fi_coefficients where method = {{ method.name | literal }}) as own using (replicate)
    group by switch, person
),

{% endfor %}
every_row as (
    select *, fi_share as fi_point from ({{ rows.sample(layout, names, files, scaled=true) }}) as sampled
    union all by name
    select * replace (0::double as fi_point) from changes
)

select
{% for name, shown in columns.items() %}
    r.{{ name | ident }} as {{ shown | ident }},
{% endfor %}
{% for shown, (name, keys, words) in labelled.items() %}
    {% set code = "r." ~ name | ident %}
    coalesce(
        string_split({{ words | literal }}, chr(31))[list_position(
            string_split({{ keys | literal }}, chr(31)),
            {{ code ~ "::varchar" if "INT" in layout.columns.get(name, "") else v.key(code) }}
        )],
        {{ code }}::varchar
    ) as {{ shown | ident }},
{% endfor %}
{% for prefix in designs %}
    {% set w = prefix ~ "weights" %}
    coalesce(r.fi_point * {{ w }}.w0, 0) as {{ prefix }}weight,
    {
    {% if layout.implicates %}
        'file': r.fi_file,
    {% endif %}
        'n': case when {{ w }}.w0 <> 0 then {{ 1 if layout.implicates else "r.fi_point" }} else 0 end,
    {% set weight = (whole ~ " * " if whole > 1 else "") ~ "r.fi_point * " ~ w ~ ".w" %}
        {{ wide.each("'w{k}': " ~ weight ~ "{k}", [0] + ([] if is_listed else layout.replicates)) }},
    {% if is_listed %}
        'replicates': case when r.fi_file <= {{ layout.implicates.replicated }} then [
        {% for c in coefficients %}
            {'k': {{ loop.index }}, 'c': {{ c | literal }}, 'w': {{ weight }}{{ loop.index }}}{{ "," if not loop.last }}
        {% endfor %}
        ] end,
    {% endif %}
        'sign': r.fi_share,
        'moves': {{ prefix }}moves.moves
    } as {{ prefix }}design{{ "," if not loop.last }}
{% endfor %}
from every_row as r
{% for prefix, weights in designs.items() %}
left join {{ weights }} as {{ prefix }}weights on r.fi_person = {{ prefix }}weights.person
left join {{ prefix }}moves on r.fi_switch = {{ prefix }}moves.fi_switch and r.fi_person = {{ prefix }}moves.fi_person
{% endfor %}
