-- One row per rule, level of its cells, and respondent or recipient whom it covers. The rule's model is
--   y = base + x'beta + e,  with a variance in proportion to v.
-- `cell_key` tells the fits apart.
-- inputs: fi_persons, fi_sample
{% import "macros/rules.sql" as r %}
{% import "macros/values.sql" as v %}
{% for rule, item in rules %}
    {% set number, on = loop.index, [] %}
    {% for name in rule.on %}{% set _ = on.append(r.reported(name, layout)) %}{% endfor %}
    {% set variances = {"value": "if(%s = 0, 1, abs(%s))" % (on[0], on[0]), "ratio": on[0],
        "donor": "if(%s > 0, %s ** 2, 0)" % (on[0], on[0])} if on else {} %}
    {% for cell in rule.cells %}
{{ "union all" if number > 1 or not loop.first }}
select
    {{ item.number }} as item,
    {{ number }} as rule,
    {{ loop.index }} as cell_level,
    hash({{ number }}, {{ loop.index }}, sample.part, {{ v.names(cell, "p") }}) as cell_key,
    concat_ws(', ', {% for name in cell %}{{ (name ~ "=") | literal }}
        || coalesce({{ v.column(name) }}::varchar, 'NULL'),
        {% endfor %}{{ "null" if cell else "'all'" }}) as cell,
    sample.person,
    substr(sample.status, {{ item.number }}, 1) = 'm' as is_recipient,
    [{{ (["1"] * (rule.terms | length - on | length) + on if rule.terms else []) | join(", ") }}]::double[] as x,
    {{ on[0] if rule.model == "value" else 0 }}::double as base,
    ({{ variances.get(rule.model, 1) }})::double as v,
    {{ v.column(item.name if item.numeric else none) }}::double as y
from fi_persons as p
inner join fi_sample as sample on p.fi_person = sample.person
where
    substr(sample.status, {{ item.number }}, 1) in ('r', 'm')
    and {{ layout.sql(rule.where or "true") }}::boolean
    and ({{ variances.get(rule.model, 1) }}) > 0
        {% for value in on %}
    and isfinite({{ value }})
        {% endfor %}
    {% endfor %}
{% endfor %}
