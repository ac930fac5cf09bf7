-- One row per person: how far the replicates' sum of squares for its own weight falls short of w^2.
{% import "macros/wide.sql" as wide %}
select
    person,
    w0 * w0 - {{ wide.weighted_sum("(w{k} - w0) * (w{k} - w0)", coefficients) }} as shortfall
from fi_weights
