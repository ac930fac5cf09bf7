-- One row per item: how much was imputed, how donors were used, and how the quadratics came out.
-- inputs: fi_sample, fi_weights, fi_items, fi_donors, fi_persons, fi_unmet
with rates as (
    select
        items.item,
        count(*) as persons,
        sum((substr(sample.status, items.item, 1) = 'm')::integer)::bigint as recipients,
        sum(case when substr(sample.status, items.item, 1) = 'm' then w.w0 else 0 end) / sum(w.w0) as rate
    from fi_sample as sample
    inner join fi_weights as w on sample.person = w.person
    cross join fi_items as items
    where substr(sample.status, items.item, 1) <> '-'
    group by items.item
),

uses as (
    select
        links.item,
        count(*) as recipients,
        sum((links.cell_level > 1)::integer) as fallen_back,
        sum(links.exact::integer) as exact,
{% if imputation and imputation.nearby %}
    {% set area %}{{ imputation.nearby.column | ident }}{% endset %}
        sum((givers.{{ area }} = takers.{{ area }})::integer) as nearby
    from fi_donors as links
    inner join fi_persons as givers on links.donor = givers.fi_person
    inner join fi_persons as takers on links.recipient = takers.fi_person
{% else %}
        null::integer as nearby
    from fi_donors as links
{% endif %}
    where links.rank = 1
    group by links.item, links.donor
),

usage as (
    select
        item,
        count(*) as donors,
        max(recipients) as most_uses,
        sum(fallen_back)::bigint as fallen_back,
        sum(exact) / sum(recipients) as exact_share,
        sum(nearby) / sum(recipients) as nearby_share
    from uses
    group by item
)

select
    items.name as item,
    coalesce(rates.persons, 0) as persons,
    coalesce(rates.recipients, 0) as recipients,
    rates.rate as imputation_rate,
    usage.donors as first_donors,
    usage.most_uses as most_uses,
    usage.fallen_back as fallen_back,
    unmet.without_root as without_root,
    unmet.without_steps as without_steps,
    unmet.unmet_share as unmet_share,
    usage.exact_share as exact_share,
    usage.nearby_share as nearby_share
from fi_items as items
left join rates on items.item = rates.item
left join usage on items.item = usage.item
left join fi_unmet as unmet on items.name = unmet.item
order by items.item
