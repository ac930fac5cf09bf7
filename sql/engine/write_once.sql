-- For a new file. The last checkpoint is its only one, and has no deleted rows to clear out by rewriting a table.
set max_vacuum_tasks = 0;
{% include "engine/no_checkpoint.sql" %}
