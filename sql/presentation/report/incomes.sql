-- One row per band of income: how much of it is imputed (the paper's Table 3). The bands are about a fifth of the
-- sample's households each, or of its families or persons where it has no households.
-- Where householders are known, those who have none live in group quarters, and are left out.
-- inputs: fi_sample, fi_weights, fi_rows
{% set incomes = layout.items | selectattr("income") | list %}
{% import "macros/status.sql" as s %}
with units as (
    select
        sum(p.{{ layout.derived.person_income | ident }}) as income,
{% for item in incomes %}
        {{ "+" if not loop.first }} sum(if({{ s.has("m", [item], "sample.status") }}, p.{{ item.name | ident }}, 0))
{% endfor %}
            as imputed,
        bool_or({{ s.has("m", incomes, "sample.status") }}) as has_imputed,
        arg_max(w.w0, (sample.is_householder, -sample.person)) as fi_weight
    from fi_rows as p
    inner join fi_sample as sample on p.fi_person = sample.person
    inner join fi_weights as w on p.fi_person = w.person
    where p.fi_file = 1
    group by sample.unit
    having fi_weight <> 0 and (bool_or(sample.is_householder) or not (select bool_or(is_householder) from fi_sample))
)

select
    min(income) as lowest,
    max(income) as highest,
    count(*) as units,
    weighted_avg(has_imputed::integer, fi_weight) as any_imputed,
    sum(fi_weight * imputed) / nullif(sum(fi_weight * income), 0) as income_imputed
from (select *, least(floor(5 * percent_rank() over (order by income)), 4) as band from units) as banded
group by band
order by band
