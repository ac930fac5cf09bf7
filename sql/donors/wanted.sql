-- One row per set of items and recipient who lacks a donor of this rank; with no rank, every recipient.
-- `needs` is the pattern that the donor's answers must match. For plain items, every complete donor of the cell does.
-- inputs: fi_donors, fi_matching
{% import "macros/search.sql" as search %}
{% import "macros/status.sql" as s %}
with served as (
    select items.item_set, donors.recipient as person, count(*) as items
    from fi_donors as donors
    inner join {{ s.items_of(sets) }} as items on donors.item = items.item
    where donors.rank = {{ rank | literal }}
    group by items.item_set, donors.recipient
),

recipients as (
    select matching.*, sets.item_set, substr(matching.status, sets.item_set, sets.size) as answers
    from fi_matching as matching
    cross join {{ s.sets(sets) }} as sets
    where contains(answers, 'm')
)

select
    recipients.*,
    length(recipients.answers) - length(replace(recipients.answers, 'm', '')) as lacking,
    {{ s.lacks("recipients.answers") if sets[0][0].group else "'%'" }} as needs,
    {{ search.pools(imputation.cells, "recipients.item_set") }}
from recipients
left join served on recipients.item_set = served.item_set and recipients.person = served.person
where lacking > coalesce(served.items, 0)
