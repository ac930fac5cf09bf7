-- One row per item and record that a rule fills.
-- inputs: fi_rule_values, fi_rule_fits, fi_predictions, fi_items, fi_sample
{% set rules = imputation.all_rules if imputation else [] %}
select
    items.name as item,
    sample.id as id,
    fits.rule as position,
    ({{ rules | map(attribute="title") | list | literal }}::varchar[])[fits.rule] as rule,
    fits.cell as cell,
    givers.id as donor,
    filled.value as rule_value,
    coalesce(own.y, filled.value) as value
from fi_rule_values as filled
inner join fi_rule_fits as fits on filled.fit = fits.fit
inner join fi_predictions as own on filled.fit = own.fit and filled.person = own.person
inner join fi_items as items on filled.item = items.item
inner join fi_sample as sample on filled.person = sample.person
left join fi_sample as givers on filled.donor = givers.person
order by filled.item, filled.person
