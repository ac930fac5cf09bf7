set enable_progress_bar = true;
set enable_progress_bar_print = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
-- This saves memory in sorts, and costs more time than it is worth here.
set disabled_optimizers = 'compressed_materialization';
