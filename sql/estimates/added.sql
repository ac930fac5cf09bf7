-- The rows of some estimates, in their usual order.
-- inputs: fi_results
select *
from estimates
where list_contains(
    (select list(distinct name) from fi_results where list_contains({{ names | literal }}, definition)), name
)
