-- One row per table that a partition's own steps stored: whether they made it, or added to one of the schema's.
select target, max(kind) as kind
from fi_partition.fi_steps
where kind in ('insert', 'table') and step not like 'cluster/%'
group by target
