-- One row.
-- inputs: fi_run
select
    title as title,
    version as version,
    seed as seed,
    finished_at as finished_at,
    study_text as study_text
from fi_run
