-- One row: each of a preset's facts about a file, by the first of its forms that gives an answer.
-- inputs: fi_sampled
select
{% for name, forms in facts.items() %}
    coalesce({{ forms | map("code") | join(", ") }}) as {{ name | ident }}{{ "," if not loop.last }}
{% endfor %}
from fi_sampled
limit 1
