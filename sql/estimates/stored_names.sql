-- One row per stored name, with its domains and its definition. The finest domains use every by column, and have
-- a value of each and an estimate.
-- inputs: fi_results, fi_definitions
select
    results.name,
    results.definition,
    definitions.statistic,
    definitions.by_names,
    definitions.by_types,
    definitions.unit,
    list(results.domain order by results.domain_order) as domains,
    list(results.by_labels order by results.domain_order) as labels,
    list(results.domain order by results.domain_order)
    filter (where list_count(results.by_values) = len(definitions.by_names) and results.estimate is not null) as finest
from fi_results as results
inner join fi_definitions as definitions on results.definition = definitions.name
where results.method = 'naive'
group by all
order by min(definitions.position), min(results.category_order), results.name
