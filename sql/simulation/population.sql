-- One row per person of the population, as read. Its weight is left out, because each sample sets its own.
select columns(lambda name: lower(name) <> {{ (weight or "") | lower | literal }})
from fi_persons
