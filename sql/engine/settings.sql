set enable_progress_bar = false;
set preserve_insertion_order = true;
