-- One row per person and completed file, with the items filled in and the derived columns.
{% import "macros/rows.sql" as rows %}
{{ rows.sample(layout, names, files, completed, scaled=true) }}
