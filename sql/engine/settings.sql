set enable_progress_bar = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
