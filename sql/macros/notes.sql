{# The notes that any variance can earn. #}
{% macro on_variance(variance, method, census) -%}
case
    when {{ variance }} < 0 then 'The variance estimate is negative, so there is no standard error.'
    when {{ variance }} = 0 and {{ method }} = 'naive' and {{ census | literal }} then 'A census has no sampling error.'
    when {{ variance }} = 0 then 'A standard error of 0 is not to be trusted, unless the figure is fixed by design.'
end
{%- endmacro %}

{# Where the limits of a row with `estimate`, `variance`, `df` and `is_share` are missing or mislead.
   Below 20 degrees of freedom, normal limits are over 6% too narrow. #}
{% macro on_limits(intervals) -%}
case
    when variance is null then null
    when df < 1 and variance > 0 then 'There are no degrees of freedom, so the standard error means little.'
{% if intervals == "normal" %}
    when is_share and 3.8415 * variance > least(estimate, 1 - estimate) ** 2
        then 'The normal limits leave 0 to 1; set [variance] intervals = "t".'
    when df < 20 and variance > 0
        then format('With {:g} degrees of freedom, normal limits and tests overstate the precision; ', df)
            || 'set [variance] intervals = "t".'
{% endif %}
end
{%- endmacro %}
