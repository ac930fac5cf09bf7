{# A donor often serves the same recipients in several items, and its sums over the replicates are then the same.
   These work each out once, for the first such item. See repeats.sql. #}
{% import "macros/status.sql" as s %}
{% import "macros/wide.sql" as wide %}

{# The rows of fi_carried for a slice of the donors, in their first items only. #}
{% macro carried(slice) -%}
select carried.*
from fi_carried as carried
semi join fi_repeats as repeats on carried.donor = repeats.donor and carried.item = repeats.first_item
where {{ wide.in_slice("carried.donor", slice) }}
{%- endmacro %}

{# Rows by item and donor, again for every item that repeats them. #}
{% macro in_every_item(relation) -%}
select once.* replace (repeats.item as item)
from {{ relation }} as once
inner join fi_repeats as repeats on once.donor = repeats.donor and once.item = repeats.first_item
{%- endmacro %}

{# The same for quadratics, as three CTEs:
   `alike`     each item's quadratic, with the first item that has the same one
   `steps`     the steps of those first quadratics, with the item in which each donor's weights are `carried_in`
   `carried`   the weights that those donors carry. One that is no point donor carries only itself. #}
{% macro quadratics(items, slice) -%}
all_steps as (
    select steps.*, repeats.first_item as carried_in
    from fi_fraction_steps as steps
    left join fi_repeats as repeats on steps.item = repeats.item and steps.donor = repeats.donor
    where steps.item in {{ s.numbers(items) }} and {{ wide.in_slice("adjustment", slice) }}
),

alike as materialized (
    select item, adjustment, min(item) over (partition by adjustment, fingerprint) as first_item
    from (
        select item, adjustment, bit_xor(hash(hash(recipient, donor, carried_in))) as fingerprint
        from all_steps
        group by item, adjustment
    ) as printed
),

steps as materialized (
    select item, adjustment, donor, recipient as person, step, coalesce(carried_in, 0) as carried_in
    from all_steps
    semi join (select first_item as item, adjustment from alike) as firsts using (item, adjustment)
),

carried as materialized (
    select item as carried_in, donor, person, fraction
    from fi_carried
    semi join (select carried_in as item, donor from steps) as wanted using (item, donor)
    union all
    select distinct carried_in, donor, donor, 1 from steps
    where carried_in = 0
)
{%- endmacro %}
