-- One row per item, adjustment, donor t and replicate k that some step touches: the weight that a b of 1 shifts to t.
--   g_t(k) = sum_j w_j(k) step_tj(k)
-- inputs: fi_weights, fi_fraction_steps
{% import "macros/status.sql" as s %}
{% import "macros/wide.sql" as wide %}
select item, adjustment, donor, replicate, sum({{ wide.pick("w", "replicate", layout.replicate_count, 1) }} * step) as g
from fi_weights as w
inner join fi_fraction_steps as steps on w.person = steps.recipient
where item in {{ s.numbers(items) }}
group by item, adjustment, donor, replicate
