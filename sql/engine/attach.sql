-- Small row groups let the threads share a table. A file that is built aside, and renamed when whole, needs no log.
attach {{ path | literal }} as {{ alias | ident }} (
    type duckdb
    {{- ", read_only" if read_only else ", row_group_size 30720" }}
    {{- ", storage_version 'v1.0.0'" if new }}
    {{- ", recovery_mode 'no_wal_writes'" if new or aside }}
)
