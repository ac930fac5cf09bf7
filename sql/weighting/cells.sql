-- One row per weighting cell and factor class. In replicate k its initial weight is weight + swing * shift(k).
-- A cell's persons share all that their final factor depends on.
-- inputs: fi_person_margins
select
    {{ keys | join(", ") }},
    factor_class,
    sum(initial_weight) as weight,
    sum(swing) as swing
from fi_person_margins
group by {{ keys | join(", ") }}, factor_class
order by {{ keys | join(", ") }}, factor_class
