attach {{ path | literal }} as {{ alias | ident }} (
    type duckdb
    {%- if read_only %}, read_only{% elif new %}, storage_version 'v1.0.0'{% endif %}
)
