-- One row per object in a database. Names outside the main schema are qualified.
with objects as (
    select database_name, schema_name, table_name as object_name, 'table' as kind from duckdb_tables()
    union all
    select database_name, schema_name, view_name, 'view' from duckdb_views() where not internal
    union all
    select distinct database_name, schema_name, function_name, replace(function_type, 'table_macro', 'macro table')
    from duckdb_functions()
    where not internal and function_type in ('macro', 'table_macro')
    union all
    select database_name, schema_name, sequence_name, 'sequence' from duckdb_sequences()
    union all
    select database_name, schema_name, type_name, 'type' from duckdb_types() where not internal
)

select
    if(schema_name = 'main', object_name, schema_name || '.' || object_name) as object_name,
    kind
from objects
where database_name = coalesce({{ catalog | default(none) | literal }}, current_database())
