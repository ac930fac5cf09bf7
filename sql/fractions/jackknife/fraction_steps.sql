-- One row per recipient, donor and replicate in which the fraction moves: f(k) = f + b * step.
-- It moves when k deletes a point donor, but neither the recipient nor all its donors. A deleted donor's step is -f,
-- and the others share what is lost, so the fractions still add to one (condition 7).
-- `adjustment` says whose b applies: the replicate's, or the deleted donor's.
with links as (
    select links.*, design.deleted_in
    from fi_links as links
    inner join fi_design as design on links.donor = design.person
),

deletions as (
    select
        recipient,
        deleted_in as replicate,
        sum(fraction) as lost,
        {{ layout.donor_count }} - count(*) as kept,
        arg_min(donor, rank) as donor
    from links
    where deleted_in is not null
    group by recipient, deleted_in
    having lost > 0 and kept > 0
)

select
    {{ item.number }} as item,
    links.recipient,
    links.rank,
    links.donor,
    deletions.replicate,
    {{ "deletions.replicate" if imputation.adjustment == "group" else "deletions.donor" }} as adjustment,
    if(links.deleted_in = deletions.replicate, -links.fraction, deletions.lost / deletions.kept) as step
from deletions
inner join fi_design as own on deletions.recipient = own.person
inner join links on deletions.recipient = links.recipient
where own.deleted_in is distinct from deletions.replicate and step <> 0
