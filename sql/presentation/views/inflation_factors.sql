-- One row per group and characteristic.
-- inputs: fi_inflation, fi_applied
{% import "macros/domains.sql" as d %}
select
    concat_ws(
        ', ',
{% for name in variance.inflation.by %}
        {{ (name ~ "=") | literal }} || {{ d.label("factors.by_values[" ~ loop.index ~ "]") }}{{ "," if not loop.last }}
{% else %}
        'all'
{% endfor %}
    ) as domain,
    factors.characteristic as characteristic,
    factors.data_items as data_items,
    factors.within as naive_variance,
    factors.between_imputations as between_variance,
    factors.factor as factor,
    applied.factor as applied_factor
from fi_inflation as factors
inner join fi_applied as applied on factors.by_values = applied.by_values
