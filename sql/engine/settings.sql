set enable_progress_bar = true;
set enable_progress_bar_print = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
-- The first saves memory in sorts, and the second would sum every person's weights before a join picks out a few.
-- Both cost more time than they are worth here.
set disabled_optimizers = 'compressed_materialization,partial_aggregate_pushdown';
