-- Load a partition's table from Parquet.
create or replace table {{ table | ident }} as
select * from read_parquet({{ paths | literal }}, hive_partitioning = false)
