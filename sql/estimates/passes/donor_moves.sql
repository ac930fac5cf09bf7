-- One row per cell and first donor: the weighted change in the first term, from the switches of the donor's uses.
-- inputs: fi_changes, fi_switches, fi_donors, {{ batch.weights }}
{% import "macros/domains.sql" as d %}
with owners as (
    select switches.switch, min(coalesce(donors.donor, switches.person)) as donor
    from fi_switches as switches
    left join fi_donors as donors
        on switches.person = donors.recipient and switches.item = donors.item and donors.rank = 1
    where switches.switch in (select switch from fi_changes)
    group by switches.switch
)

select plan, {{ d.by(batch) }} only_pattern, category, donor, sum(w0 * amount) as moved
from fi_changes
inner join owners using (switch)
inner join {{ batch.weights }} using (person)
where term = 1
group by plan, {{ d.by(batch) }} only_pattern, category, donor
