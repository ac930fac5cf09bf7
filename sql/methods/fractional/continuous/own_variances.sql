-- One row per person: how far the replicates' sum of squares for its own weight falls short of w^2.
-- A weight is fixed if it moves by no more than raking and rounding leave, as when alone in a weighting category.
-- inputs: fi_weights, fi_carried
{% import "macros/wide.sql" as wide %}
select
    person,
    {% call(k) wide.sum_k(coefficients) %} (w{{ k }} - w0) * (w{{ k }} - w0) {% endcall %} as squares,
    w0 * w0 - squares as shortfall,
    squares < (1e-5 * w0) ** 2 or w0 = 0 as is_fixed
from fi_weights
where person in (select person from fi_carried)
