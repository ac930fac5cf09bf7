-- One row per stored table or view among some names, with its columns and their types in order.
select
    table_name,
    list(column_name order by column_index) as names,
    list(data_type order by column_index) as types
from duckdb_columns()
where database_name = current_database() and schema_name = 'main' and list_contains({{ names | literal }}, table_name)
group by table_name
