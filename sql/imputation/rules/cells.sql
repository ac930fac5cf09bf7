-- One row per rule and cell that has recipients, and enough respondents to be fitted. `fit` numbers them in the order
-- in which a recipient tries them, and `first_term` numbers their coefficients.
-- inputs: fi_candidates
with cells as (
    select
        cell_key,
        item,
        rule,
        cell_level,
        min(cell) as cell,
        count(*) filter (where not is_recipient) as respondents,
        max(len(x)) as terms,
        min(person) as first_person
    from fi_candidates
    group by cell_key, item, rule, cell_level
    having bool_or(is_recipient) and respondents >= greatest({{ imputation.min_donors }}, terms + 2)
)

select
    * exclude (first_person),
    (row_number() over in_order)::integer as fit,
    (sum(terms) over in_order - terms + 1)::integer as first_term
from cells
window in_order as (order by rule, cell_level, first_person)
