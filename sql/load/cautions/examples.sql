-- One row per finding of a check, and example of it.
-- inputs: {{ relation }}
select distinct finding, example from {{ relation }}
where finding is not null
