-- One row per stored name, with its by columns.
-- inputs: fi_results, fi_definitions
select distinct results.name, definitions.by_names
from fi_results as results
inner join fi_definitions as definitions on results.definition = definitions.name
