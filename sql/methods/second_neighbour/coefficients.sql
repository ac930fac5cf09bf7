-- One row per replicate of the three series.
-- inputs: fi_series
select distinct 'second-neighbour' as method, replicate, coefficient from fi_series
