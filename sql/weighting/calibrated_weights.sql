-- One row per responding person: the final weight w0, and that in each replicate (Deville and Särndal 1992).
--   w(k) = replicate factor(k) * trimmed(initial weight * nonresponse factor(k) * F(x' lambda(k)))
-- The limits of `trim` apply before the replicate factor, so that they do not flatten the replicates.
-- inputs: fi_person_margins, fi_class_shifts, fi_multipliers, fi_response_factors
{% set dimensions = range(1, weighting.dimensions | length + 1) %}
{% macro clamped(value, limits) -%}
{% if limits %}least(greatest({{ value }}, {{ limits[0] | literal }}), {{ limits[1] | literal }})
{%- else %}{{ value }}{% endif %}
{%- endmacro %}
{% macro f(u) -%}
{% if weighting.calibration == "logit" %}
    {% set low, high = weighting.bounds %}
({{ low | literal }} + {{ (high - low) | literal }} / (1 + {{ ((high - 1) / (1 - low)) | literal }}
    * exp(least(-{{ ((high - low) / (1 - low) / (high - 1)) | literal }} * {{ u }}, 300))))
{%- elif weighting.calibration == "raking" %}{{ clamped("exp(least(" ~ u ~ ", 300))", weighting.bounds) }}
{%- else %}{{ clamped("(1 + " ~ u ~ ")", weighting.bounds) }}
{%- endif %}
{%- endmacro %}
select
    persons.person,
{% for k in [0] + layout.replicates %}
    {% set u %}
    ({% for d in dimensions %}{{ " + " if d > 1 }}l{{ d }}.l{{ k }}
        {{- " * amount_" ~ d if weighting.dimensions[d - 1] | lower in layout.calibrated_amounts }}{% endfor %})
    {%- endset %}
    if(initial_weight = 0, 0, 1 + swing / initial_weight * s{{ k }})
    * {{ clamped("initial_weight * " ~ ("a%d * " % k if weighting.nonresponse else "") ~ f(u | trim), weighting.trim) }}
        as w{{ k }}{{ "," if not loop.last }}
{% endfor %}
from fi_person_margins as persons
inner join fi_class_shifts using (factor_class)
{% if weighting.nonresponse %}
inner join fi_response_factors using (response_class)
{% endif %}
{% for d in dimensions %}
inner join fi_multipliers as l{{ d }} on persons.margin_{{ d }} = l{{ d }}.margin
{% endfor %}
