-- One row per table that the partitions' own steps stored: whether they made it, or added to one of the schema's.
-- inputs: fi_steps
select target, max(kind) as kind
from fi_steps
where scope like 'partition %' and step not like 'cluster/%'
group by target
having bool_and(kind in ('insert', 'table'))
