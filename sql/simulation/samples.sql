-- One row per sample, name, domain and method.
select * from read_parquet({{ paths | literal }}, hive_partitioning = false)
