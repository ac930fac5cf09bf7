-- One row per column that has labels.
-- inputs: fi_labels
select distinct lower(column_name) as column_name from fi_labels
