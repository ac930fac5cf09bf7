-- One row per replicate of a series. `measure` is its coefficient in the variance that is due to that series' cause.
select
    replicate,
    {{ series.name | literal }} as series,
    1 / ({{ count }} * {{ shrink | literal }} ** 2) as measure,
    {{ 0 if series.name == "held_nonresponse" else "measure" }} as coefficient
from range({{ series.first }}, {{ series.last + 1 }}) as numbers (replicate)
