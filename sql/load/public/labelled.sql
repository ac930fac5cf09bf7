-- inputs: fi_labels
select count(distinct column_name) as labelled from fi_labels
