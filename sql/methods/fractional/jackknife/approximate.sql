-- One row per item and point donor: the quadratic in h of Appendix B of Kim, Fuller and Bell's draft,
-- from counts alone.
-- The donor has r recipients outside its PSU, r_t of them shared with the other donor t, and `own` inside it.
-- The equation is in units of the common weight; multiplying through by w^2 puts it in those of the other adjustments.
-- inputs: fi_links, fi_replicates, fi_donor_weights
with links as (
    select
        links.item,
        links.donor,
        others.donor as other,
        links.deleted_in,
        coalesce(links.recipient_deleted_in = links.deleted_in, false) as inside,
        coalesce(others.deleted_in <> links.deleted_in, true) as movable
    from fi_links as links
    inner join fi_links as others
        on links.item = others.item and links.recipient = others.recipient and links.rank <> others.rank
),

pairs as (
    select
        item,
        donor,
        deleted_in,
        count(*) filter (where inside) as own,
        count(*) filter (where not inside) as outside,
        count(*) filter (where movable and not inside) as r_t
    from links
    group by item, donor, deleted_in, other
),

strata as (
    select replicate, coefficient, count(*) over (partition by stratum) as psus from fi_replicates
),

counts as (
    select
        pairs.item,
        pairs.donor,
        strata.coefficient as c,
        strata.psus,
        1 + 0.5 * sum(pairs.own) as kept,
        sum(pairs.outside) as r,
        sum(pairs.r_t) as moved,
        sum(pairs.r_t * pairs.r_t) as squares
    from pairs
    inner join strata on pairs.deleted_in = strata.replicate
    group by pairs.item, pairs.donor, strata.coefficient, strata.psus
)

select
    donors.item,
    counts.donor as adjustment,
    donors.weight ** 2 * (0.5 / c) ** 2 * (moved * moved + squares) as quadratic,
    donors.weight ** 2 * 2 * kept * 0.5 * moved / c as linear,
    donors.weight ** 2 * (
        (kept + 0.5 * r) ** 2 / c - (psus - 2 * r - 1) * (c - 1) ** 2
        - kept ** 2 - 0.25 * r * (1 - (r - 1) * (1 / c - 1)) ** 2
    ) as owed
from counts
inner join fi_donor_weights as donors on counts.donor = donors.donor and counts.item = donors.item
