-- One row per person and completed file.
-- inputs: fi_rows, fi_sample, fi_weights
select
{% for name in layout.names if name != "fi_weight" %}
    p.{{ name | ident }} as {{ name | ident }},
{% endfor %}
    sample.id as fi_id,
    p.fi_file as fi_file,
    p.fi_share * w.w0 as fi_weight,
    concat_ws(
        ', ',
{% for item in layout.items %}
        case when substr(sample.status, {{ item.number }}, 1) = 'm' then {{ item.name | literal }} end,
{% endfor %}
        null
    ) as fi_imputed
from fi_rows as p
inner join fi_sample as sample on p.fi_person = sample.person
inner join fi_weights as w on p.fi_person = w.person
