-- One row per rule, cell and coefficient. A rule with no coefficient has one row.
-- inputs: fi_rule_fits, fi_rule_values, fi_items
{% set rules = imputation.all_rules if imputation else [] %}
select
    items.name as item,
    fits.rule as position,
    ({{ rules | map(attribute="title") | list | literal }}::varchar[])[fits.rule] as rule,
    fits.cell as cell,
    fits.respondents as respondents,
    taken.recipients as recipients,
    ({{ rules | map(attribute="terms") | list | literal }}::varchar[][])[fits.rule][fits.place] as term,
    fits.coefficients[fits.place] as coefficient,
    fits.unit_variance as unit_variance
from (select *, unnest(range(1, greatest(len(coefficients), 1) + 1)) as place from fi_rule_fits) as fits
inner join fi_items as items on fits.item = items.item
inner join (select fit as fit, count(*) as recipients from fi_rule_values group by fit) as taken on fits.fit = taken.fit
order by fits.fit, fits.place
