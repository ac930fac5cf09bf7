-- One row per labelled code of some columns.
-- inputs: fi_labels
select column_name, code, label
from fi_labels
where list_contains({{ names | literal }}, lower(column_name))
