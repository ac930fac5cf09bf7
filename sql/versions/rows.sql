-- One row per person and completed file, with the items filled in and the derived columns.
-- A crosswalk's area is here only so that questions can be checked.
{% import "macros/rows.sql" as rows %}
select *{{ ", null::varchar as " ~ layout.area | ident if layout.area }} from (
{{ rows.sample(layout, names | reject("eq", layout.area) | list, files, completed, scaled=true) }}
) as sampled
