-- One switch per family or household whose income differs when all its members take their second donors at once.
-- Its gaps add to TINC_b - TINC_a of Kim, Fuller and Bell's equation (19).
-- inputs: fi_switches, fi_sample
{% import "macros/income.sql" as income %}
{% import "macros/status.sql" as s %}
{% import "macros/switches.sql" as switches %}
with swaps as (
    select switches.*, sample.{{ scheme }} as whole
    from fi_switches as switches
    inner join fi_sample as sample on switches.person = sample.person
    where switches.scheme = 'swap' and not switches.earlier and switches.item in {{ s.numbers(items) }}
    qualify {{ income.rounded("sum(switches.gap) over (partition by whole)") }} <> 0
)

select
    * exclude (whole) replace (
        {{ switches.unused("dense_rank() over (order by whole)", "fi_switches", "switch", part) }} as switch,
        {{ scheme | literal }} as scheme
    )
from swaps
