-- One switch per nudge.
-- inputs: fi_nudges
select switch, 'refit' as scheme, person, item, person as source, false as earlier, value from fi_nudges
