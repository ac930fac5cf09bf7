-- One row per item: how much was imputed, how donors were used, and how the quadratics came out.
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
    select item, count(*) as recipients, sum((cell_level > 1)::integer) as fallen_back
    from fi_donors
    where rank = 1
    group by item, donor
),

usage as (
    select item, count(*) as donors, max(recipients) as most_uses, sum(fallen_back)::bigint as fallen_back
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
    unmet.unmet_share as unmet_share
from fi_items as items
left join rates on items.item = rates.item
left join usage on items.item = usage.item
left join fi_unmet as unmet on items.name = unmet.item
order by items.item
