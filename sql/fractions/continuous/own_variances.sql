-- One row per person: how far the replicates' sum of squares for its own weight falls short of w^2.
-- A weight is fixed if it moves by no more than raking and rounding leave, as when it is alone in a weighting category.
{% import "macros/wide.sql" as wide %}
select
    person,
    {{ wide.weighted_sum("(w{k} - w0) * (w{k} - w0)", coefficients) }} as squares,
    w0 * w0 - squares as shortfall,
    squares < (1e-5 * w0) ** 2 as is_fixed
from fi_weights
