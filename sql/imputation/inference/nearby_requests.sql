-- One row per recipient who looks again, and has a tied respondent in its own area.
-- inputs: fi_nearby_wanted, fi_nearby_slots
select * from fi_nearby_wanted
where pool in (select pool from fi_nearby_slots)
