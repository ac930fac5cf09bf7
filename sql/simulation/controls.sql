-- One row per area, dimension and category: the controls as the first sample's run read them.
-- inputs: fi_margins
select area_code as area, dimension_name as dimension, category, total from fi_margins
