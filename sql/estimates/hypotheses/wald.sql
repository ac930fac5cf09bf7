-- One row per method and place: the figures that a Wald test is of.
-- inputs: fi_tested, fi_places
select
    {{ name | literal }} as definition,
    {{ name | literal }} as name,
    domain,
    label,
    place as domain_order,
    by_values,
    by_labels,
    method,
    n,
    df,
    nullif(concat_ws(' ', if(doubtful, 'See the notes on the estimates that it uses.', null), cautions), '') as note,
    list(figure order by figure) as figures,
    list(if(has_variance, estimate, null) order by figure) as estimates
from fi_tested
inner join fi_places using (method, place)
group by all
