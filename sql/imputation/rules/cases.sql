-- One row per fit and person in its cell.
-- inputs: fi_candidates, fi_cells
select fit, candidates.* from fi_candidates as candidates inner join fi_cells using (cell_key)
