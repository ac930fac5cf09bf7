-- One row per recipient, item and later donor whose value differs from the first donor's.
-- A block is the items that a recipient takes from the same ranked donors. Its items switch one after another, so
-- this one switches after those in `earlier`, which have already moved the recipient's income by `gap_before`.
{% import "macros/wide.sql" as wide %}
with compared as (
    select
        donated.recipient,
        donated.rank,
        completed.family,
        completed.unit,
        unnest([
{% for item in layout.items %}
    {% set later, first = "donated.item_" ~ item.number, "completed.item_" ~ item.number %}
            case when {{ later }} <> {{ first }}
                then {'item': {{ item.number }}, 'gap': {{ later ~ "::double - " ~ first if item.income else "0::double" }}} end{{ "," if not loop.last }}
{% endfor %}
        ]) as switch
    from fi_donated as donated
    inner join fi_completed as completed on donated.recipient = completed.person and completed.file = 1
    where donated.rank > 1
),

differing as (
    select recipient, rank, family, unit, switch.item, switch.gap from compared where switch is not null
),

lists as (
    select item, recipient, {{ wide.each("max(if(rank = {k}, donor, null)) as donor_{k}", range(1, layout.donor_count + 1)) }}
    from fi_donors
    semi join differing using (item, recipient)
    group by item, recipient
)

select
    'swap' as scheme,
    differing.*,
    list(differing.item) over earlier_in_block as earlier,
    coalesce(sum(differing.gap) over earlier_in_block, 0) as gap_before
from differing
inner join lists on differing.item = lists.item and differing.recipient = lists.recipient
window earlier_in_block as (
    partition by differing.recipient, differing.rank, {{ wide.each("lists.donor_{k}", range(1, layout.donor_count + 1)) }}
    order by differing.item
    rows between unbounded preceding and 1 preceding
)
