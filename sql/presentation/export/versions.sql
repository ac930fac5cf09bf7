-- One row per person, and two for each change that a switch makes in some items: the values after it and before.
-- Those weigh nothing in the full sample. In a replicate they weigh what the method adds, and as much taken away.
-- inputs: fi_multiples, fi_weights
{% import "macros/moves.sql" as moves %}
{% import "macros/rows.sql" as rows %}
{% import "macros/values.sql" as v %}
with moved as (
    select
        switch as fi_switch,
        person as fi_person,
{% for k in numbers %}
        sum(if(replicate = {{ k }}, weight, 0)) as fi_m{{ k }}{{ "," if not loop.last }}
{% endfor %}
    from ({{ moves.weighed(method, layout, sets, "fi_weights") }}) as weighed
    group by switch, person
)

select
    {{ v.names(names, "p") }},
    0 as fi_version,
    p.fi_share * w.w0 as fi_weight,
{% for k in numbers %}
    p.fi_share * w.w{{ k if k <= layout.replicate_count else 0 }} as fi_w{{ loop.index }}{{ "," if not loop.last }}
{% endfor %}
from ({{ rows.sample(layout, names, imputation.point_donors) }}) as p
inner join fi_weights as w on p.fi_person = w.person
union all
select
    {{ v.names(names, "p") }},
    fi_switch,
    0,
{% for k in numbers %}
    p.fi_share * fi_m{{ k }}{{ "," if not loop.last }}
{% endfor %}
from ({{ rows.changes(layout, names, sets, [method.switches]) }}) as p
inner join moved using (fi_switch, fi_person)
