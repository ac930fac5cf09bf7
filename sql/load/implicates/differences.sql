-- One row: how many implicates there are; a replicate weight's size against the weight's, and whether the two keep
-- their ratio from one implicate to the next; and for each column, whether it differs between implicates.
-- inputs: fi_stack
{% set own = "p." ~ replicate | ident if replicate else "p.fi_stacked_weight" %}
{% set first = "firsts" ~ own[1:] %}
select
    max(p.fi_implicate) as implicates,
    sum({{ first }}) / sum(firsts.fi_stacked_weight) as ratio,
    bool_and(coalesce(
        abs(coalesce({{ own }}, 0) * firsts.fi_stacked_weight - coalesce({{ first }}, 0) * p.fi_stacked_weight)
        <= 1e-4 * abs(coalesce({{ first }}, 0) * p.fi_stacked_weight),
        true
    )) as in_step
{% for name in names %}
    , bool_or(p.{{ name | ident }} is distinct from firsts.{{ name | ident }}) as differs_{{ loop.index }}
{% endfor %}
from fi_stack as p
inner join fi_stack as firsts on p.fi_key = firsts.fi_key and firsts.fi_implicate = 1
