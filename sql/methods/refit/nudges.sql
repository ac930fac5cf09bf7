-- Two rows per item and recipient, where rules predict the item: switches to y + sigma and y - sigma. Their changes,
-- each times `per_unit`, add to the derivative of the totals by y.
-- A copied value has no sigma of its own, and borrows its donor's from a fit with coefficients.
-- inputs: fi_rule_values, fi_predictions, fi_rule_fits, fi_switches
{% import "macros/rules.sql" as r %}
{% import "macros/switches.sql" as switches %}
with spreads as (
    select
        item,
        person,
        fit,
        y,
        len(x) as terms,
        rule in {{ r.those(imputation, "copies") }} as copies,
        sqrt(v * unit_variance) as sigma
    from fi_predictions
    inner join fi_rule_fits using (item, fit)
),

borrowed as (
    select item, person as donor, max(sigma) as donors_sigma
    from spreads
    where terms > 0 and not copies
    group by item, person
),

recipients as (
    select item, person, fit, donor, ratio, coalesce(y, value) as point, if(copies, donors_sigma, sigma) as own_sigma
    from fi_rule_values
    inner join spreads using (item, person, fit)
    left join borrowed using (item, donor)
    where own_sigma is not null
)

select
    * exclude (own_sigma, point),
    {{ switches.unused("row_number() over (order by item, person, side)", "fi_switches", "switch", part) }} as switch,
    own_sigma as sigma,
    greatest(own_sigma, 1e-6 * abs(point), 1e-9) as step,
    point + side * step as value,
    side / (2 * step) as per_unit
from recipients
cross join (values (1), (-1)) as sides (side)
