-- One row per warning.
select
    topic as topic,
    message as message
from fi_warnings
