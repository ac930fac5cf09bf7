-- One row per person: a cell at each level of the study's list, the coordinates that measure nearness, and a
-- recipient's tickets, which break its ties.
-- A single numeric order key is its own coordinate. Other keys count places in their sort order.
{% import "macros/search.sql" as search %}
{% import "macros/values.sql" as v %}
with lots as (
    select *, {{ v.lot(seed, "id") }} as lot from fi_sample
)

select
    sample.person,
    sample.household,
    sample.lot,
    sample.status,
    sample.part,
    design.cluster,
{% for rank in ranks %}
    case when contains(sample.status, 'm') then {{ search.ticket(seed, "sample.lot", rank, 0) }} end as ticket_{{ rank }},
{% endfor %}
{% for cell in imputation.cells %}
    dense_rank() over (
        order by
            {{ "sample.part," if persons.partition }}
            {{ "design.factor_class," if by_group }}
            {{ v.column(imputation.follow_up.area) ~ "," if imputation.follow_up }}
            {{ "translate(sample.status, 'mo', 'rr')," if imputation.whole_record }}
            {{ v.names(cell, "p") }}
    ) * {{ loop.length }} + {{ loop.index0 }} as cell_{{ loop.index }},
{% endfor %}
{% for name, weight in imputation.distance.items() %}
    {{ weight | literal }} * {{ v.column(name) }}::double as x_{{ loop.index }}{{ "," if not loop.last }}
{% else %}
    {% if imputation.random %}
    0::double as x_1
    {% elif not imputation.order %}
    sample.position::double as x_1
    {% elif numeric_order %}
    {{ v.column(imputation.order[0]) }}::double as x_1
    {% else %}
    dense_rank() over (partition by sample.part order by {{ v.names(imputation.order, "p") }})::double as x_1
    {% endif %}
{% endfor %}
from lots as sample
inner join fi_design as design on sample.person = design.person
inner join fi_persons as p on sample.person = p.fi_person
