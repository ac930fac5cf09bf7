-- One row per row of the donor file, with its item and ids looked up. What is unknown is NULL.
-- Ids are compared as text, unless both files hold plain integers.
-- inputs: fi_persons, fi_staged_donors, fi_items
{% set cast = "" if integer_ids else "::varchar" %}
with ids as (
    select
        fi_person as person,
        {{ persons.id | ident }}{{ cast }} as id
    from fi_persons
)

select
    items.item,
    recipients.person as recipient,
    donors.person as donor,
    given.rank,
    given.item::varchar as item_name,
    given.recipient as recipient_id,
    given.donor as donor_id
from fi_staged_donors as given
left join fi_items as items on lower(given.item::varchar) = lower(items.name)
left join ids as recipients on given.recipient{{ cast }} = recipients.id
left join ids as donors on given.donor{{ cast }} = donors.id
