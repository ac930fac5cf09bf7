-- One row per warning.
-- inputs: fi_warnings
select
    topic as topic,
    message as message
from fi_warnings
