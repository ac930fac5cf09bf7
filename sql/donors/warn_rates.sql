-- One row per item that is imputed more often than it is reported.
with rates as (
    select items.name, avg((substr(sample.status, items.item, 1) = 'm')::integer) as rate
    from fi_sample as sample
    cross join fi_items as items
    where substr(sample.status, items.item, 1) <> '-'
    group by items.name
)

select
    'Some items are mostly imputed. If the question was not meant for everyone, set [imputation] `universe`' as finding,
    format('{} {:.0f}%', name, 100 * rate) as example
from rates
where rate > 0.5
