-- One row per row of a file, in its order. Once they are stored, DuckDB knows how many there are to join.
-- inputs: {{ relation }}
select * exclude (fi_file) from {{ relation | ident }}
