-- An amount has one category, which is empty.
-- inputs: fi_controls
update fi_controls
set category = '', category_key = ''
where list_contains({{ layout.calibrated_amounts | literal }}::varchar[], lower(dimension_name))
