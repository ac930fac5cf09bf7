-- One row per method and place: its domain, and the figures' point estimates side by side.
-- Where every figure names its domain and those differ, the place is called after them all, or else `all`.
-- inputs: fi_sides
{% import "macros/degrees.sql" as degrees %}
{% set side = figures.index(anchor) + 1 %}
with gathered as (
    select
        method,
        place,
        count(pinned) < count(*) or count(distinct pinned) = 1 as one_domain,
{% for column in ["domain", "coalesce(label, domain)"] %}
    {% set named %}string_agg({{ column }}, {{ joiner | literal }} order by side){% endset %}
        if(one_domain, max({{ column }}) filter (where side = {{ side }}), {{ named if joiner else "'all'" }})
            as {{ ["its_domain", "its_label"][loop.index0] }},
{% endfor %}
        if(one_domain, first(by_values) filter (where side = {{ side }}), []) as its_values,
        if(one_domain, first(by_labels) filter (where side = {{ side }}), null) as its_labels,
{% for figure in figures %}
        max(if(side = {{ loop.index }}, estimate, null)) as point_{{ loop.index }},
{% endfor %}
        count(variance) = count(*) as has_variance,
        if(one_domain, max(n) filter (where pinned is null or {{ anchor.domain | literal }} is not null),
            sum(n) filter (where is_first))::bigint as its_n,
        list_distinct(flatten(list(psus))) as all_psus,
        list_distinct(flatten(list(strata))) as all_strata,
        count(psus) = count(*) as has_psus,
        array_to_string(
            list_sort(list_distinct(flatten(list(string_split(replace(cautions, '. ', '.' || chr(10)), chr(10)))))), ' '
        ) as its_cautions,
        bool_or(trim(regexp_replace(
            replace(note, coalesce(cautions, ''), ''), '(The normal limits|With \S+ degrees)[^"]*"t"\.', ''
        )) <> '') as doubtful
    from (select *, side = min(side) over (partition by method, place, domain) as is_first from fi_sides) as sides
    group by method, place
),

named as (
    select
        * rename (
            its_domain as domain, its_label as label, its_values as by_values, its_labels as by_labels, its_n as n
        ),
        nullif(its_cautions, '') as cautions,
        if(has_psus, all_psus, null) as psus,
        if(has_psus, all_strata, null) as strata
    from gathered
)

select *, {{ degrees.df(replicates, layout.design_count) }} as df from named
