-- Remove a stored estimate, before it is computed again.
delete from fi_results where definition = {{ name | literal }};
delete from fi_replicate_estimates where definition = {{ name | literal }};
delete from fi_definitions where name = {{ name | literal }};
