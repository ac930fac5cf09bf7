-- One row per family or household and replicate: 1 - alpha_t(k) of Kim, Fuller and Bell's equation (19), which is
-- the replicate's change in income as a share of the way from TINC_a to TINC_b. Equation (20) moves an indicator by it.
-- inputs: fi_switches, fi_multiples
{% import "macros/income.sql" as income %}
{% import "macros/status.sql" as s %}
with joint as (
    select switch, person, item, {{ income.rounded("sum(gap) over (partition by switch)") }} as whole_gap
    from fi_switches
    where scheme = {{ scheme | literal }} and item in {{ s.numbers(items) }}
)

select
    multiples.method,
    joint.switch,
    multiples.replicate,
    multiples.lender,
    sum(multiples.multiple * swaps.gap / joint.whole_gap) as multiple
from fi_multiples as multiples
inner join fi_switches as swaps on multiples.switch = swaps.switch
inner join joint on swaps.person = joint.person and swaps.item = joint.item
where multiples.method = 'fractional' and swaps.scheme = 'swap' and not swaps.earlier
group by multiples.method, joint.switch, multiples.replicate, multiples.lender
