-- One row per person and completed file.
-- inputs: fi_rows, fi_sample, fi_weights, fi_items
select
{% for name in layout.shown if name != "fi_weight" %}
    p.{{ name | ident }} as {{ name | ident }},
{% endfor %}
    sample.id as fi_id,
    p.fi_file as fi_file,
    p.fi_share * w.w0 as fi_weight,
    coalesce(imputed.names, '') as fi_imputed
from fi_rows as p
inner join fi_sample as sample on p.fi_person = sample.person
inner join fi_weights as w on p.fi_person = w.person
left join (
    select patterns.status as status, string_agg(items.name, ', ' order by items.item) as names
    from (select distinct status as status from fi_sample) as patterns
    inner join fi_items as items on substr(patterns.status, items.item, 1) = 'm'
    group by patterns.status
) as imputed on sample.status = imputed.status
