-- One row per rule and level of its cells that some recipient takes.
-- inputs: fi_rule_fits
select distinct rule, cell_level from fi_rule_fits
order by rule, cell_level
