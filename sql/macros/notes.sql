{# The notes that any variance can earn. #}
{% macro on_variance(variance, method, census) -%}
case
    when {{ variance }} < 0 then 'The variance estimate is negative, so there is no standard error.'
    when {{ variance }} = 0 and {{ method }} = 'naive' and {{ census | literal }} then 'A census has no sampling error.'
    when {{ variance }} = 0 then 'A standard error of 0 is not to be trusted, unless the figure is fixed by design.'
end
{%- endmacro %}
