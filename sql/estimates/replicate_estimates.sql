-- One row per name, domain, method and replicate, unfolded from each figure's lists.
-- inputs: fi_figure_replicates
select
    definition as definition,
    name as name,
    domain as domain,
    method as method,
    replicate as replicate,
    deviation + case when replicate <= {{ layout.design_count }} then centre else point end as estimate,
    deviation as deviation
from (
    select
        * exclude (replicates, deviations),
        unnest(replicates) as replicate,
        unnest(deviations) as deviation
    from fi_figure_replicates
) as unfolded
