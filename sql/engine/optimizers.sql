-- The first saves memory in sorts, and the second would sum every person's weights before a join picks out a few.
-- Both cost more time than they are worth here.
set disabled_optimizers = 'compressed_materialization,partial_aggregate_pushdown
{{- ",join_order,build_side_probe_side" if as_written | default(false) }}'
