select current_database() as database_name
