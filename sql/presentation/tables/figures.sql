-- One row per figure and method of a stored estimate.
-- inputs: fi_results
select * from fi_results
where definition = {{ name | literal }}
