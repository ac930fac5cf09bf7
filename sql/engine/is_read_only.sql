select readonly from duckdb_databases() where database_name = current_database()
