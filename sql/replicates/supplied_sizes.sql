-- One row: the mean full-sample weight, the mean of the supplied replicates,
-- whether the first of them is the weight again, and the persons with a weight who have some or all of them blank.
-- inputs: fi_persons
{% set weight %}{{ persons.weight | ident }}::double{% endset %}
{% set listed %}[{{ columns | map("ident") | join(", ") }}]{% endset %}
select
    avg({{ weight }}) as weight,
    avg(coalesce(list_sum({{ listed }}::double[]), 0)) / {{ columns | length }} as replicate,
    sum(abs({{ columns[0] | ident }} - {{ weight }})) <= 1e-3 * sum(abs({{ weight }})) as first_is_weight,
    count(*) filter (where {{ weight }} <> 0 and list_count({{ listed }}) < {{ columns | length }})
        as with_blanks,
    count(*) filter (where {{ weight }} <> 0 and list_count({{ listed }}) = 0) as all_blank
from fi_persons
