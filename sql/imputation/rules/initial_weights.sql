-- One row per person, with the weight before any adjustment.
-- inputs: fi_sample
select person, initial_weight as w0 from fi_sample
