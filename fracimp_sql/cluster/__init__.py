"""Run the partitions of a study as Dask tasks, and merge them into one database."""
