-- One row per stored name, with its definition and its domains.
select name, definition, list(domain order by domain_order) as domains
from fi_results
where method = 'naive'
group by name, definition
