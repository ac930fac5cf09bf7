set enable_progress_bar = true;
set enable_progress_bar_print = false;
-- Weights and incomes gain little from these, and trying them is slow.
set disabled_compression_methods = 'alp,alprd,fsst';
{% include "engine/optimizers.sql" %}
