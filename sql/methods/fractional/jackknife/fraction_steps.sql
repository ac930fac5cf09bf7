-- One row per item, recipient, donor and replicate in which the fraction moves: f(k) = f + b * step.
-- It moves when k deletes a point donor, but neither the recipient nor all its donors. A deleted donor's step is -f,
-- and the others share what is lost, so the fractions still add to one (condition 7).
-- `adjustment` says whose b applies: the replicate's, or the deleted donor's.
-- inputs: fi_links
with deletions as (
    select
        item,
        recipient,
        deleted_in as replicate,
        sum(fraction) as lost,
        {{ layout.donor_count }} - count(*) as kept,
        max(if(fraction > 0, donor, 0)) as donor
    from fi_links
    where deleted_in is not null and deleted_in is distinct from recipient_deleted_in
    group by item, recipient, deleted_in
    having lost > 0 and kept > 0
)

select
    links.item,
    links.recipient,
    links.rank,
    links.donor,
    deletions.replicate,
    {{ "deletions.replicate" if imputation.adjustment == "group" else "deletions.donor" }} as adjustment,
    if(links.deleted_in = deletions.replicate, -links.fraction, deletions.lost / deletions.kept) as step
from fi_links as links
inner join deletions on links.item = deletions.item and links.recipient = deletions.recipient
where step <> 0
