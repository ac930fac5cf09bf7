set enable_progress_bar = true;
set enable_progress_bar_print = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
-- A wide table's rows are written as soon as a row group is full, so that their memory is used again.
set write_buffer_row_group_count = 1;
-- Turning a join's few keys into a filter on its other side costs more than it saves.
set dynamic_or_filter_threshold = 0;
