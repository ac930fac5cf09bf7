-- One switch per recipient, item and later donor whose value differs from the first donor's.
-- A block is the items that a recipient takes from the same ranked donors. Its items switch one after another, so a
-- switch has a row for its own item, and one for each `earlier` item of the block, which has switched already.
-- inputs: fi_donors, fi_switches, fi_persons, fi_rows
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with links as not materialized (
    select item, recipient as person, rank, donor as source
    from fi_donors
    where item in {{ s.numbers(items) }}
),

blocks as (
    select item, person, bit_xor(hash(rank, source)) as block from links group by item, person
),

later as (
    select person, rank, source, list(item) as items
    from links
    where rank > 1
    group by person, rank, source
),

differing as (
    {{ switches.differing("later", items) }}
),

swaps as (
    select
        differing.*,
        blocks.block,
        {{ switches.unused("row_number() over (order by person, item, rank)", "fi_switches", "switch", part) }}
            as switch
    from differing
    inner join blocks using (item, person)
)

select
    swaps.switch,
    'swap' as scheme,
    parts.person,
    parts.item,
    parts.source,
    parts.item < swaps.item as earlier,
    parts.gap
from swaps
inner join swaps as parts
    on swaps.person = parts.person and swaps.rank = parts.rank and swaps.block = parts.block
where parts.item <= swaps.item
