-- The first saves memory in sorts, the second would sum every person's weights before a join picks out a few, and the
-- third looks for repeats that the templates have already named. Each costs more time than it is worth here.
set disabled_optimizers = 'compressed_materialization,partial_aggregate_pushdown,common_subplan
{{- ",join_order,build_side_probe_side" if as_written | default(false) }}'
