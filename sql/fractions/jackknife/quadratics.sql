-- One row per adjustment b: the coefficients of A b^2 + B b = owed (Kim, Fuller and Bell, equation 12).
--   A = sum_k c_k sum_t g_t(k)^2        B = 2 sum_k c_k sum_t g_t(k) d_t(k)
-- A donor's b owes its deficit. A replicate's owes those of the deleted donors with a recipient that is not deleted.
with sums as materialized (
    select
        spots.donor,
        spots.replicate,
        spots.adjustment,
        sum(spots.multiple * if(spots.adjustment is null, w.deviation, w.weight)) as total
    from fi_spot_weights as w
    inner join fi_spots as spots on w.person = spots.person and w.replicate = spots.replicate
    where spots.item = {{ item.number }}
    group by spots.donor, spots.replicate, spots.adjustment
),

coefficients as (
    select
        g.adjustment,
        sum(replicates.coefficient * g.total * g.total) as quadratic,
        2 * sum(replicates.coefficient * g.total * d.total) as linear
    from sums as g
    inner join sums as d on g.donor = d.donor and g.replicate = d.replicate and d.adjustment is null
    inner join fi_replicates as replicates on g.replicate = replicates.replicate
    where g.adjustment is not null
    group by g.adjustment
),

debts as (
{% if imputation.adjustment == "group" %}
    select lenders.deleted_in as adjustment, sum(donors.deficit) as owed
    from fi_donor_weights as donors
    inner join (
        select distinct donor, deleted_in
        from fi_links
        where
            item = {{ item.number }} and fraction > 0
            and deleted_in is not null and deleted_in is distinct from recipient_deleted_in
    ) as lenders on donors.donor = lenders.donor
    where donors.item = {{ item.number }}
    group by lenders.deleted_in
{% else %}
    select donor as adjustment, deficit as owed from fi_donor_weights where item = {{ item.number }}
{% endif %}
)

select
    {{ item.number }} as item,
    debts.adjustment,
    coalesce(coefficients.quadratic, 0) as quadratic,
    coalesce(coefficients.linear, 0) as linear,
    debts.owed
from debts
left join coefficients on debts.adjustment = coefficients.adjustment
