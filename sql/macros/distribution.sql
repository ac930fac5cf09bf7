{# Aggregates over rows of `amount`, `weight` and `share`, which is that at or below the amount, plus 1e-12. #}

{# Eurostat's quantile: the smallest amount whose share reaches p, or halfway to the next if it does so exactly. #}
{% macro quantile(p) -%}
(min(amount) filter (where share >= {{ p }}) + min(amount) filter (where share > {{ p }} + 2e-12)) / 2
{%- endmacro %}

{% macro share_below(at) -%}
sum(if(amount < {{ at }}, weight, 0)) / sum(weight)
{%- endmacro %}

{# The density at a point, by a normal kernel. #}
{% macro density(at, width) -%}
sum(weight * exp(-0.5 * ((amount - {{ at }}) / {{ width }}) ** 2) / {{ width }}) / sum(weight) / sqrt(2 * pi())
{%- endmacro %}

{# Q(p), the smallest amount whose share reaches p. #}
{% macro reaching(p, amount="amount", share="share") -%}
min(case when {{ share }} >= {{ p }} then {{ amount }} end)
{%- endmacro %}

{# Woodruff's variance of Q(p), from the standard error s of the share below it: ((Q(p + 2 s) - Q(p - 2 s)) / 4)^2. #}
{% macro woodruff(p, s, amount="amount", share="share") -%}
((
    coalesce({{ reaching(p ~ " + 2 * " ~ s, amount, share) }}, max({{ amount }}))
    - {{ reaching(p ~ " - 2 * " ~ s, amount, share) }}
) / 4) ** 2
{%- endmacro %}
