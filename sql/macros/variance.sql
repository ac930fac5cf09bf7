{# A built-in statistic is a total, or a ratio of two. #}
{% macro formula_of(plan) %}{{ "y" if plan.columns == ["y"] else "(y / x)" }}{% endmacro %}

{# One row per method, domain, level and replicate of a table of totals: a formula of the totals, and its deviation
   from the centre. Variance is the sum of coefficient * deviation^2 (Kim, Fuller and Bell, equation 21).
   A replicate in which the formula is undefined has no deviation. One of rounding size is 0. #}
{% macro deviations(formula, totals, centred_on_mean) -%}
with evaluated as (
    select method, domain, level, replicate, {{ formula }}::double as figure from {{ totals }}
),

finite as (
    select * exclude (figure), if(isfinite(figure), figure, null) as estimate from evaluated
),

centred as (
    select
        replicated.*,
        point.estimate as point,
        coefficients.coefficient,
{% if centred_on_mean %}
        replicated.estimate - avg(replicated.estimate) over (partition by replicated.method, replicated.domain, replicated.level)
{% else %}
        replicated.estimate - point.estimate
{% endif %}
            as difference
    from finite as replicated
    inner join finite as point
        on replicated.domain = point.domain and replicated.level is not distinct from point.level and point.replicate = 0
    inner join fi_coefficients as coefficients
        on replicated.method = coefficients.method and replicated.replicate = coefficients.replicate
)

select * exclude (difference), if(abs(difference) <= 1e-13 * abs(point), 0, difference) as deviation
from centred
{%- endmacro %}

{# One row per method, domain and level: the estimate, its variance, and how many replicates were undefined. #}
{% macro variances(formula, totals, deviations, methods) -%}
with sums as (
    select
        method,
        domain,
        level,
        sum(coefficient * deviation * deviation) as variance,
        count(*) - count(deviation) as undefined
    from {{ deviations }}
    group by method, domain, level
),

points as (
    select domain, level, {{ formula }}::double as figure from {{ totals }} where replicate = 0
)

select
    methods.method,
    points.domain,
    points.level,
    if(isfinite(points.figure), points.figure, null) as estimate,
    if(isfinite(points.figure), if(sums.method is null, 0, sums.variance), null) as variance,
    coalesce(sums.undefined, 0) as undefined
from points
cross join unnest({{ methods | literal }}) as methods (method)
left join sums on methods.method = sums.method and points.domain = sums.domain and points.level is not distinct from sums.level
{%- endmacro %}

{# The two-sided normal tail area of z, by the Chebyshev fit to erfc in Numerical Recipes (relative error 1.2e-7). #}
{% macro p_value(z) -%}
{% set t = "(1 / (1 + abs(" ~ z ~ ") / sqrt(8)))" %}
least(1, {{ t }} * exp(-{{ z }} * {{ z }} / 2 + (
{%- for c in [-1.26551223, 1.00002368, 0.37409196, 0.09678418, -0.18628806, 0.27886807,
    -1.13520398, 1.48851587, -0.82215223, 0.17087277] %}
{{ c | literal }} * {{ t }} ** {{ loop.index0 }}{{ " + " if not loop.last }}
{%- endfor %})))
{%- endmacro %}
