-- One row per stored view among some names, with its columns in order.
select table_name, list(column_name order by column_index) as names
from duckdb_columns()
where database_name = current_database() and schema_name = 'main' and list_contains({{ names | literal }}, table_name)
group by table_name
