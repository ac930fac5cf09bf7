-- One row per method, figure and replicate, so that covariances and formulas follow Rubin's rules too.
-- Implicate f's replicate k is number (f - 1) R + k, and its deviation is divided by the root of how many
-- implicates have replicates.
-- After those, each implicate is a replicate of 'multiple'.
-- inputs: fi_implicated, fi_outcomes
{% set count, replicated = layout.replicate_count, layout.implicates.replicated %}
with deviations as (
    select
        method,
        figure,
        (file - 1) * {{ count }} + unnest(replicates) as replicate,
        unnest(deviations) / sqrt({{ replicated }}) as deviation
    from fi_implicated
    inner join (select method, figure from fi_outcomes) as outcomes using (figure)
    where file <= {{ replicated }}
    union all
    select method, figure, {{ replicated * count }} + file, own.estimate - outcomes.estimate
    from fi_implicated as own
    inner join fi_outcomes as outcomes using (figure)
    where method <> 'naive'
)

select deviations.*, estimate + deviation as estimate
from deviations
inner join fi_outcomes using (method, figure)
