set enable_progress_bar = true;
set enable_progress_bar_print = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
-- The first saves memory in sorts, and the second is slow to plan over wide rows. Both cost more time than they save.
set disabled_optimizers = 'compressed_materialization,projection_pullup';
