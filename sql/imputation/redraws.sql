-- One row per item, recipient and repetition of the imputation.
-- inputs: fi_redraw_attempts, fi_sample
{% import "macros/status.sql" as s %}
select item, person as recipient, draw, donor from {{ s.lacked("fi_redraw_attempts", sets) }} as found
