{# The one variance formula, for figures, formulas of them and scripts (Kim, Fuller and Bell, equation 21):
       V = sum_k c_k (theta(k) - centre)^2
   Replicates 1 to R are the design's. A method may add more, which are centred on the estimate. #}

{# A difference that is only what rounding leaves, beside numbers of some size, is 0. #}
{% macro denoised(difference, size) -%}
if(abs({{ difference }}) <= 1e-12 * abs({{ size }}), 0, {{ difference }})
{%- endmacro %}

{# From rows of (method, figure, replicate, theta), where replicate 0 is the full sample, those of the other
   replicates, with their `estimate` and its `deviation` from the centre. Both are NULL if theta is undefined. #}
{% macro deviations(thetas, design, count) -%}
with finite as (
    select method, figure, replicate, if(isfinite(theta), theta, null) as estimate from {{ thetas }}
),

centres as (
    select
        method,
        figure,
        {{ "avg(estimate)" if design.centred_on_mean else "null::double" }} as centre
    from finite
    where replicate between 1 and {{ count }}
    group by method, figure
),

centred as (
    select
        finite.*,
        point.estimate as point,
        finite.estimate - coalesce(if(finite.replicate <= {{ count }}, centres.centre, null), point.estimate)
            as distance
    from finite
    inner join (select * from finite where replicate = 0) as point on finite.figure = point.figure
    left join centres on finite.method = centres.method and finite.figure = centres.figure
    where finite.replicate > 0
)

select method, figure, replicate, estimate, {{ denoised("distance", "point") }} as deviation from centred
{%- endmacro %}

{# From rows of (method, figure, estimate), and their deviations: the variance, and the undefined replicates. #}
{% macro variances(points, deviations) -%}
with sums as (
    select
        method,
        figure,
        sum(coefficient * deviation * deviation) as variance,
        count(*) - count(deviation) as undefined
    from {{ deviations }} as deviations
    inner join fi_coefficients using (method, replicate)
    group by method, figure
)

select
    points.method,
    points.figure,
    if(isfinite(points.estimate), points.estimate, null) as estimate,
    if(isfinite(points.estimate), if(sums.method is null, 0, sums.variance), null) as variance,
    coalesce(sums.undefined, 0) as undefined
from {{ points }} as points
left join sums on points.method = sums.method and points.figure = sums.figure
{%- endmacro %}

{# The full-sample rows of the thetas, once for each method. #}
{% macro points(thetas, methods) -%}
(
    select unnest({{ methods | literal }}) as method, figure, theta as estimate
    from {{ thetas }}
    where replicate = 0
)
{%- endmacro %}
