-- One row per item: its imputation rate, and the weighted mean of reported,
-- imputed and all values (the paper's Table 1). A group's items are mostly codes, so only its incomes have means.
-- inputs: fi_rows, fi_sample, fi_weights
with answers as (
{% for item in layout.items %}
    select
        {{ item.name | literal }} as item,
        substr(sample.status, {{ item.number }}, 1) as status,
        {{ "p." ~ item.name | ident if item.numeric and (item.income or not item.group) else "null" }}::double
            as amount,
        w.w0 as weight
    from fi_rows as p
    inner join fi_sample as sample on p.fi_person = sample.person
    inner join fi_weights as w on p.fi_person = w.person
    {{ "union all" if not loop.last }}
{% endfor %}
),

means as (
    select
        item,
        weighted_avg(if(status = 'm', null, amount), weight) as reported_mean,
        weighted_avg(if(status = 'm', amount, null), weight) as imputed_mean,
        weighted_avg(amount, weight) as mean
    from answers
    where status <> '-'
    group by item
)

select diagnostics.*, means.* exclude (item)
from diagnostics
left join means on diagnostics.item = means.item
order by list_position({{ layout.items | map(attribute="name") | list | literal }}, diagnostics.item)
