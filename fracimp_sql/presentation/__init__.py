"""What is made of the results: views, tables, the report and files."""
