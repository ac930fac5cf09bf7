-- One row per person and replicate that some term needs: w(k), and its deviation from the full-sample weight.
-- inputs: fi_spots, fi_weights
{% import "macros/wide.sql" as wide %}
with wanted as (
    select distinct person, replicate from fi_spots
)

select
    wanted.person,
    wanted.replicate,
    {{ wide.pick("w", "wanted.replicate", layout.replicate_count, 1) }} as weight,
    weight - w.w0 as deviation
from fi_weights as w
inner join wanted on w.person = wanted.person
