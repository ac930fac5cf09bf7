-- One row per replicate that the method adds, and nudge in it. With Q = sum l l' (Shao and Steel 1999):
--   1   sum_l (l'g)^2
--   2   sum_j s_j (sigma_j d theta / d y_j)^2, over the recipients with no donor
--   3   2 g'h, the covariance between a donor's part in the fit and in its recipients' values, where
--       h = sum_j (d theta / d y_j) r_j u_d e_d^2. In the donor's own cluster the design holds all but s_d of that.
-- A product is a difference of squares: 2 g h = ((a g + h / a)^2 - (a g - h / a)^2) / 2, with a the coefficient's se.
-- inputs: fi_squares, fi_slopes, fi_nudges, fi_influences, fi_design, fi_coefficients
{% import "macros/switches.sql" as switches %}
with covariances as (
    select
        nudges.switch,
        donors.term,
        nudges.per_unit * nudges.ratio * donors.u * donors.e ** 2 * if(own.psu = theirs.psu, donors.s, 1) as h
    from fi_nudges as nudges
    inner join fi_influences as donors on nudges.item = donors.item and nudges.donor = donors.person
    inner join fi_design as own on nudges.person = own.person
    inner join fi_design as theirs on nudges.donor = theirs.person
),

scales as (
    select term, sqrt(sum((u * e) ** 2)) as a
    from fi_influences
    where term in (select term from covariances)
    group by term
    having a > 0
),

terms as (
    select 1 as line, square as piece, 0 as side, 1 as coefficient, switch, load * slope as multiple
    from fi_squares
    inner join fi_slopes using (term)
    union all
    select 2, person, item, sampling_fraction, switch, sigma * per_unit
    from fi_nudges
    inner join fi_design using (person)
    where donor is null and sampling_fraction > 0
    union all
    select 3, term, side, side / 2, switch, a * g + side * h / a
    from (
        select switch, term, slope as g, 0 as h from fi_slopes
        union all
        select switch, term, 0, h from covariances
    ) as parts
    inner join scales using (term)
    cross join (values (1), (-1)) as sides (side)
)

select
    {{ switches.unused(
        "dense_rank() over (order by line, piece, side)", "fi_coefficients", "replicate", part, layout.replicate_count
    ) }} as replicate,
    min(coefficient)::double as coefficient,
    switch,
    sum(multiple) as multiple
from terms
group by line, piece, side, switch
