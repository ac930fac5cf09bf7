-- One row per stored name, with its domains and its by columns.
-- inputs: fi_results, fi_definitions
select
    results.name,
    list(results.domain order by results.domain_order) as domains,
    definitions.by_names,
    definitions.by_types
from fi_results as results
inner join fi_definitions as definitions on results.definition = definitions.name
where results.method = 'naive'
group by results.name, definitions.by_names, definitions.by_types
