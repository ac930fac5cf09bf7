-- One row per rule that covers nobody, and per recipient whom no rule covers.
-- inputs: fi_candidates, fi_choices, fi_sample, fi_items
{% import "macros/rules.sql" as r %}
select
    'some rules cover nobody: no one has their `on` values, above 0 for a ratio, and meets their `where`' as finding,
    format('rule {} ({}, {})', rule, {{ r.of_rule(imputation, "item") }}, {{ r.of_rule(imputation, "title") }})
        as example
from range(1, {{ imputation.rules | length + 1 }}) as rules (rule)
where rule not in (select rule from fi_candidates)
union all
select
    format('no rule can fill {} for some records. They lack its `on` values, fail its `where`, ', items.name)
    || 'have a cell with too few or collinear respondents, or name another rule. End its rules with a wider one, '
    || 'such as model = "mean"',
    sample.id
from fi_sample as sample
cross join fi_items as items
anti join fi_choices as choices on items.item = choices.item and sample.person = choices.person
where
    items.item in ({{ rules | map("last") | join(", ", "number") }})
    and substr(sample.status, items.item, 1) = 'm'
